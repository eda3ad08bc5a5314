# One server, from the image that the Dockerfile builds. An edit of the ConfigMap goes live without a restart, as one
# change. It needs a certificate: kubectl create secret tls graft-tls --cert tls.crt --key tls.key
apiVersion: v1
kind: ConfigMap
metadata:
  name: graft
data:
  graft.ini: |
    host = 0.0.0.0
    log-format = json
    [tls]
    certificate = /etc/graft-tls/tls.crt
    key = /etc/graft-tls/tls.key
  hello.ini: |
    greeting = Hello
---
apiVersion: v1
kind: Service
metadata:
  name: graft
spec:
  selector: {app: graft}
  ports:
    - {name: https, port: 7411, targetPort: https}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: graft
spec:
  serviceName: graft
  replicas: 1
  selector:
    matchLabels: {app: graft}
  template:
    metadata:
      labels: {app: graft}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: graft
          image: graft
          imagePullPolicy: IfNotPresent
          ports:
            - {name: https, containerPort: 7411}
          startupProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 1
            failureThreshold: 120
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 512Mi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          # A mount with subPath would never be updated.
          volumeMounts:
            - {name: config, mountPath: /opt/graft/config, readOnly: true}
            - {name: tls, mountPath: /etc/graft-tls, readOnly: true}
            - {name: data, mountPath: /opt/graft/data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: graft}
        - name: tls
          secret: {secretName: graft-tls}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 1Gi}
