groups:
  - name: display2mqtt
    rules:
      - alert: DisplayProblem
        expr: display2mqtt_display_problem_info{cause!="ok"}
        for: 5m
        annotations:
          summary: "{{ $labels.display }}: {{ $labels.cause }}"
      - alert: DisplayBridgeHasNoBroker
        expr: display2mqtt_broker_connected == 0
        for: 2m
        annotations:
          summary: "The bridge at {{ $labels.instance }} has no broker"
      - alert: DisplayBridgeDown
        expr: up{job="display2mqtt"} == 0
        for: 2m
        annotations:
          summary: "The bridge at {{ $labels.instance }} does not answer"
