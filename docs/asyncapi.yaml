asyncapi: 3.0.0
info:
  title: display2mqtt
  version: 0.2.0
  description: >-
    The topics of a bridge with the base topic display2mqtt. Operations are named from the bridge's side. An empty
    retained payload clears a topic. Later releases may add keys and tokens. topics.md explains the behaviour.
  license: {name: MIT}
defaultContentType: text/plain

channels:
  setProperty:
    address: display2mqtt/{id}/{property}/set
    parameters: &property
      id: &id {description: 'A display, a group or "all".'}
      property: {description: A key of `properties` in the display's info.}
    messages:
      value: {payload: {type: string, maxLength: 4096}}
  getProperty:
    address: display2mqtt/{id}/{property}/get
    parameters: *property
    messages:
      anything: {payload: {type: string, maxLength: 4096}}
  setSeveral:
    address: display2mqtt/{id}/set
    parameters: &display {id: *id}
    messages:
      values:
        contentType: application/json
        payload:
          type: object
          properties:
            id: {description: Repeated in each result.}
  desired:
    address: display2mqtt/{id}/desired
    description: How displays should be, until it ends or an empty payload withdraws it.
    parameters: *display
    messages:
      values: {contentType: application/json, payload: {$ref: '#/components/schemas/desired'}}
  target:
    address: display2mqtt/{id}/target
    description: What a display's schedules, desired states and BACnet Outputs come to. It is cleared when there is none.
    parameters: *display
    messages:
      target: {contentType: application/json, payload: {$ref: '#/components/schemas/target'}}
  event:
    address: display2mqtt/{id}/event
    parameters: *display
    messages:
      event: {contentType: application/json, payload: {$ref: '#/components/schemas/event'}}
  propertyState:
    address: display2mqtt/{id}/{property}/state
    parameters: *property
    messages:
      value: {payload: {type: string, pattern: '^[^\x00-\x1f]*$'}}
  state:
    address: display2mqtt/{id}/state
    parameters: *display
    messages:
      values:
        contentType: application/json
        payload:
          type: object
          properties:
            problem_cause: {$ref: '#/components/schemas/problemCause'}
            on_hours: {$ref: '#/components/schemas/onHours'}
            estimated_energy: {$ref: '#/components/schemas/estimatedEnergy'}
            next_edge: {$ref: '#/components/schemas/time', description: When the schedule next begins or ends its hours.}
          additionalProperties: {type: [string, integer, boolean]}
  result:
    address: display2mqtt/{id}/result
    parameters: *display
    messages:
      result: {contentType: application/json, payload: {$ref: '#/components/schemas/result'}}
  availability:
    address: display2mqtt/{id}/availability
    parameters: *display
    messages: &availability
      availability: {payload: {type: string, enum: [online, offline]}}
  info:
    address: display2mqtt/{id}/info
    parameters: *display
    messages:
      info: {contentType: application/json, payload: {$ref: '#/components/schemas/info'}}
  telemetry:
    address: display2mqtt/{id}/telemetry
    parameters: *display
    messages:
      telemetry:
        contentType: application/json
        payload:
          type: object
          required: [timestamp, up]
          properties:
            on_hours: {$ref: '#/components/schemas/onHours'}
            estimated_energy: {$ref: '#/components/schemas/estimatedEnergy'}
          additionalProperties: {type: number}
  bridgeAvailability:
    address: display2mqtt/bridge/{name}/availability
    parameters: &bridge
      name: {description: The bridge's name.}
    messages: *availability
  bridgeInfo:
    address: display2mqtt/bridge/{name}/info
    parameters: *bridge
    messages:
      info:
        contentType: application/json
        payload:
          type: object
          required: [version, displays, groups]
          additionalProperties: false
          properties:
            version: {type: string}
            displays: {$ref: '#/components/schemas/names'}
            groups: {$ref: '#/components/schemas/names'}
  bridgeHealth:
    address: display2mqtt/bridge/{name}/health
    parameters: *bridge
    messages:
      health: {contentType: application/json, payload: {$ref: '#/components/schemas/health'}}
  discovery:
    address: homeassistant/device/{device}/config
    parameters:
      device: {description: 'display2mqtt_<id>, or display2mqtt-bridge-<name>.'}
    messages:
      document:
        contentType: application/json
        payload: {type: object, required: [device, origin, components]}

operations:
  setProperty: {action: receive, channel: {$ref: '#/channels/setProperty'}, bindings: &live {mqtt: {retain: false}}}
  getProperty: {action: receive, channel: {$ref: '#/channels/getProperty'}, bindings: *live}
  setSeveral: {action: receive, channel: {$ref: '#/channels/setSeveral'}, bindings: *live}
  result: {action: send, channel: {$ref: '#/channels/result'}, bindings: *live}
  telemetry: {action: send, channel: {$ref: '#/channels/telemetry'}, bindings: *live}
  event: {action: send, channel: {$ref: '#/channels/event'}, bindings: *live}
  propertyState: {action: send, channel: {$ref: '#/channels/propertyState'}, bindings: &kept {mqtt: {retain: true}}}
  state: {action: send, channel: {$ref: '#/channels/state'}, bindings: *kept}
  desired: {action: receive, channel: {$ref: '#/channels/desired'}, bindings: *kept}
  target: {action: send, channel: {$ref: '#/channels/target'}, bindings: *kept}
  availability: {action: send, channel: {$ref: '#/channels/availability'}, bindings: *kept}
  info: {action: send, channel: {$ref: '#/channels/info'}, bindings: *kept}
  bridgeAvailability: {action: send, channel: {$ref: '#/channels/bridgeAvailability'}, bindings: *kept}
  bridgeInfo: {action: send, channel: {$ref: '#/channels/bridgeInfo'}, bindings: *kept}
  bridgeHealth: {action: send, channel: {$ref: '#/channels/bridgeHealth'}, bindings: *kept}
  discovery: {action: send, channel: {$ref: '#/channels/discovery'}, bindings: *kept}

components:
  schemas:
    names: {type: array, items: {type: string}}
    time: {type: string, format: date-time, pattern: '^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d$'}
    onHours: {type: number, minimum: 0, description: "The bridge's count of the hours switched on, to three decimals."}
    estimatedEnergy: {type: number, minimum: 0, description: 'An estimate in kWh, to three decimals. It needs `watts`.'}
    problemCause: {enum: [ok, unreachable, too_hot, fault, no_signal, off_target]}
    error:
      enum: [invalid_value, unknown_property, read_only, not_allowed, unsupported, standby, refused, timeout,
             unreachable, expired, overloaded, overridden]
    source: {type: string, pattern: '^(schedule|desired|bacnet):.'}
    desired:
      type: object
      minProperties: 1
      properties:
        until: {type: [string, 'null'], format: date-time, description: 'When it ends, with an offset.'}
        restore_after: {type: [string, number, 'null'], description: 'How long a change by a person stands, such as "15m".'}
        locked: {description: 'If true, changes are undone and commands against it are answered `overridden`.'}
        id: {description: Repeated in the result if it is refused.}
      additionalProperties: {type: [string, number, boolean], description: A value for the property of that name.}
    target:
      type: object
      required: [values, source, reached, bridge]
      additionalProperties: false
      properties:
        values: {type: object, additionalProperties: {type: [string, integer, boolean]}}
        source: {$ref: '#/components/schemas/source'}
        other_sources:
          type: object
          description: By property, where it is not `source`.
          additionalProperties: {$ref: '#/components/schemas/source'}
        until: {$ref: '#/components/schemas/time', description: When the first of its sources ends.}
        reached: {type: boolean, description: It stays true while a change by a person stands.}
        locked: {$ref: '#/components/schemas/names'}
        changed: {$ref: '#/components/schemas/names', description: Properties where a change by a person stands.}
        lacks: {$ref: '#/components/schemas/names', description: Properties that the model turned out not to have.}
        bridge: {type: string}
        boot: {type: string, description: Changes when the bridge's machine restarts.}
    event:
      type: object
      required: [time, event, property, to, cause]
      additionalProperties: false
      properties:
        time: {$ref: '#/components/schemas/time'}
        event: {enum: [changed, problem, recovered, failed]}
        property: {type: [string, 'null'], description: 'For `problem` and `recovered`, "problem_cause".'}
        from: {type: [string, integer, boolean, 'null']}
        to: {type: [string, integer, boolean, 'null']}
        cause: {enum: [command, schedule, desired, bacnet, display]}
        error: {$ref: '#/components/schemas/error'}
        message: {type: string}
      if: {properties: {event: {const: failed}}}
      then: {required: [error, message]}
      else: {required: [from]}
    result:
      type: object
      required: [property, value, status]
      additionalProperties: false
      properties:
        property: {type: [string, 'null']}
        value: {type: [string, number, boolean, 'null']}
        status: {enum: [ok, superseded, error]}
        error: {$ref: '#/components/schemas/error'}
        message: {type: string}
        id: {description: As the command gave it.}
        display: {type: string, description: Only on a response topic.}
      if: {properties: {status: {const: error}}}
      then: {required: [error, message]}
    info:
      type: object
      required: [protocol, name, bridge, properties]
      additionalProperties: false
      properties:
        protocol: {type: string, description: 'For a group, "group".'}
        name: {type: string}
        bridge: {type: string}
        fingerprint: {type: string, description: 'Changes when a display gets another protocol, port or address.'}
        profile: {type: string}
        area: {type: string}
        groups: {$ref: '#/components/schemas/names'}
        members: {$ref: '#/components/schemas/names'}
        lacks: {$ref: '#/components/schemas/names'}
        properties: {type: object, additionalProperties: {$ref: '#/components/schemas/property'}}
    property:
      type: object
      required: [type, access]
      additionalProperties: false
      properties:
        type: {enum: [switch, level, choice, text, reading, action]}
        access: {enum: [read, write, read_write]}
        range: {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
        step: {type: integer}
        unit: {type: string}
        format: {type: string}
        options: {type: array, items: {type: [string, integer, boolean]}}
        numbers: {type: object, additionalProperties: {type: integer}}
        names: {type: object, additionalProperties: {type: string}}
    health:
      type: object
      required: [timestamp, uptime_seconds, displays, displays_online, exchanges, timeouts, bad_frames, commands,
                 command_errors, queue_depth, line_use]
      additionalProperties: false
      properties:
        timestamp: {type: integer}
        uptime_seconds: {type: integer}
        displays: {type: integer}
        displays_online: {type: integer}
        exchanges: {type: integer}
        timeouts: {type: integer}
        bad_frames: {type: integer}
        commands: {type: integer}
        command_errors: {type: integer}
        queue_depth: {type: integer}
        line_use: {type: number, minimum: 0, maximum: 1}
        command_latency_mean_ms: {type: number}
        command_latency_max_ms: {type: number}
