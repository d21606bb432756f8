# Needs the Dask operator. Set the image to your build of deploy/Dockerfile, and then:
#
#   kubectl create configmap latdist-problem --from-file=problem=examples/paper.json
#   kubectl apply --filename deploy/kubernetes.yaml
#
# The runner repeats a command that crashed or failed, which resumes from the folder on the volume.
# Bad input or `latdist cancel` ends it at once, and the operator then takes the workers down.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: latdist-jobs
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 1Gi
---
# Whoever reaches a Dask port can run code, so only this job's own pods may, and the operator, which
# asks the scheduler before it scales down. Set the operator's namespace below.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: latdist
spec:
  podSelector:
    matchLabels:
      dask.org/cluster-name: latdist
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              dask.org/cluster-name: latdist
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: dask-operator
          podSelector:
            matchLabels:
              app.kubernetes.io/name: dask-kubernetes-operator
      ports:
        - { port: 8786, protocol: TCP }
        - { port: 8787, protocol: TCP }
---
apiVersion: kubernetes.dask.org/v1
kind: DaskJob
metadata:
  name: latdist
spec:
  job:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext: &pod-security
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: job
          image: &image latdist:0.1.0
          # The operator sets DASK_SCHEDULER_ADDRESS. The plan is made before the workers are up,
          # so it is told their memory.
          command: [bash, -c]
          args:
            - |
              trap 'kill "$child"; wait "$child"; exit 143' TERM
              for attempt in 1 2 3 4 5; do
                latdist count "$0" --checkpoint "$1" --memory 1GB &
                child=$!
                wait "$child"
                status=$?
                if [ "$status" = 0 ] || [ "$status" = 2 ] || [ -e "$1/cancel" ]; then break; fi
              done
              exit "$status"
            - /problem/problem
            - /jobs/count
          securityContext: &container-security
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: jobs, mountPath: /jobs }
            - { name: problem, mountPath: /problem, readOnly: true }
      volumes:
        - name: jobs
          persistentVolumeClaim:
            claimName: latdist-jobs
        - name: problem
          configMap:
            name: latdist-problem
  cluster:
    spec:
      scheduler:
        spec:
          automountServiceAccountToken: false
          securityContext: *pod-security
          containers:
            - name: scheduler
              image: *image
              command: [dask, scheduler, --no-dashboard, --dashboard-address, ":8787"]
              securityContext: *container-security
              ports:
                - { name: tcp-comm, containerPort: 8786, protocol: TCP }
                - { name: http-dashboard, containerPort: 8787, protocol: TCP }
        service:
          type: ClusterIP
          selector:
            dask.org/cluster-name: latdist
            dask.org/component: scheduler
          ports:
            - { name: tcp-comm, port: 8786, targetPort: tcp-comm, protocol: TCP }
            - { name: http-dashboard, port: 8787, targetPort: http-dashboard, protocol: TCP }
      worker:
        replicas: 4
        spec:
          automountServiceAccountToken: false
          securityContext: *pod-security
          containers:
            - name: worker
              image: *image
              command:
                [dask, worker, --name, $(DASK_WORKER_NAME), --nthreads, "1", --no-dashboard, --dashboard-address, "127.0.0.1:0"]
              securityContext: *container-security
              resources:
                requests: { cpu: "1", memory: 2Gi }
                limits: { memory: 2Gi }
