# Three shards of one inventory. It has not been run on a cluster. Build the image from the project's Dockerfile.
# Make the ConfigMap with: kubectl create configmap display2mqtt --from-file=displays.toml --from-file=displays.csv
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: display2mqtt
spec:
  serviceName: display2mqtt
  replicas: 3  # and the N of --shard below
  podManagementPolicy: Parallel
  # After a change of N, delete all pods together: shards that disagree about N would both open some lines.
  updateStrategy: {type: OnDelete}
  selector:
    matchLabels: {app: display2mqtt}
  template:
    metadata:
      labels: {app: display2mqtt}
    spec:
      terminationGracePeriodSeconds: 10
      containers:
        - name: bridge
          image: display2mqtt:0.2.0
          command: [display2mqtt, run, --config, /etc/display2mqtt/displays.toml, --shard, $(INDEX)/3]
          env:
            - name: INDEX  # Kubernetes 1.28 and later set this label
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}
            - name: DISPLAY2MQTT_MQTT_PASSWORD
              valueFrom:
                secretKeyRef: {name: display2mqtt, key: mqtt-password, optional: true}
          resources:  # for up to 5,000 displays each
            requests: {cpu: 250m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext:
            runAsNonRoot: true
            runAsUser: 65532
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: configuration, mountPath: /etc/display2mqtt, readOnly: true}
      volumes:
        - name: configuration
          configMap: {name: display2mqtt}  # at most 1 MiB, about 10,000 rows; beyond that, use a volume
