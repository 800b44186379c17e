# An example: the demo tanker's. It runs only in the folder that this command makes:
#   keelwatch deploy generate demo-tanker DIR --demo topping-off
name: keelwatch-demo-tanker
services:
  nats:
    container_name: keelwatch-demo-tanker-nats
    hostname: nats
    image: nats:2.15.1-alpine
    entrypoint: [sh]
    command: [/etc/nats/start.sh]
    environment: {GOMEMLIMIT: 192MiB}
    volumes: ['./nats:/etc/nats:ro,z', 'store:/data']
    ports: ['127.0.0.1:4222:4222']
    healthcheck:
      test: [CMD-SHELL, 'wget -q -Y off -O /dev/null http://127.0.0.1:8222/healthz']
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  simulator:
    container_name: keelwatch-demo-tanker-simulator
    hostname: simulator
    image: keelwatch:0.1.0
    env_file: [secrets/simulator.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    profiles: [demo]
    command: [deploy, simulate, topping-off, --host, 0.0.0.0]
    healthcheck:
      test: [CMD-SHELL, 'python3 -c ''import socket; socket.create_connection(("127.0.0.1", 5020))''']
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  bridge-display:
    container_name: keelwatch-demo-tanker-bridge-display
    hostname: bridge-display
    image: keelwatch:0.1.0
    env_file: [secrets/bridge-display.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc',
      KEELWATCH_BRIDGE_ADDRESS: '0.0.0.0:8080', KEELWATCH_PAGE_URL: 'http://127.0.0.1:8080/'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, bridge-display, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    ports: ['127.0.0.1:8080:8080']
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  cargo-planner:
    container_name: keelwatch-demo-tanker-cargo-planner
    hostname: cargo-planner
    image: keelwatch:0.1.0
    env_file: [secrets/cargo-planner.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, cargo-planner, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  condition-editor:
    container_name: keelwatch-demo-tanker-condition-editor
    hostname: condition-editor
    image: keelwatch:0.1.0
    env_file: [secrets/condition-editor.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, condition-editor, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  damage-stability:
    container_name: keelwatch-demo-tanker-damage-stability
    hostname: damage-stability
    image: keelwatch:0.1.0
    env_file: [secrets/damage-stability.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, damage-stability, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  log-keeper:
    container_name: keelwatch-demo-tanker-log-keeper
    hostname: log-keeper
    image: keelwatch:0.1.0
    env_file: [secrets/log-keeper.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, log-keeper, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  sensor-ingest:
    container_name: keelwatch-demo-tanker-sensor-ingest
    hostname: sensor-ingest
    image: keelwatch:0.1.0
    env_file: [secrets/sensor-ingest.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, sensor-ingest, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  stability-forecast:
    container_name: keelwatch-demo-tanker-stability-forecast
    hostname: stability-forecast
    image: keelwatch:0.1.0
    env_file: [secrets/stability-forecast.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, stability-forecast, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  trend-keeper:
    container_name: keelwatch-demo-tanker-trend-keeper
    hostname: trend-keeper
    image: keelwatch:0.1.0
    env_file: [secrets/trend-keeper.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, trend-keeper, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  volume-calc:
    container_name: keelwatch-demo-tanker-volume-calc
    hostname: volume-calc
    image: keelwatch:0.1.0
    env_file: [secrets/volume-calc.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    command: [run, volume-calc, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  alarm-logic:
    container_name: keelwatch-demo-tanker-alarm-logic
    hostname: alarm-logic
    image: keelwatch:0.1.0
    env_file: [secrets/alarm-logic.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc',
      KEELWATCH_STORE: /var/lib/keelwatch}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z', 'store:/var/lib/keelwatch:ro']
    command: [run, alarm-logic, /etc/keelwatch/ship, --metrics, '0.0.0.0:9100']
    healthcheck:
      test: [CMD-SHELL, python3 -m keelwatch_runtime.probe 9100]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  console:
    container_name: keelwatch-demo-tanker-console
    hostname: console
    image: keelwatch:0.1.0
    env_file: [secrets/console.env]
    environment: {KEELWATCH_SHIP: /etc/keelwatch/ship, KEELWATCH_SERVICES: 'alarm-logic,bridge-display,cargo-planner,condition-editor,damage-stability,log-keeper,sensor-ingest,stability-forecast,trend-keeper,volume-calc'}
    volumes: ['./ship:/etc/keelwatch/ship:ro,z']
    entrypoint: [sleep]
    command: [infinity]
    stop_signal: SIGKILL
    healthcheck:
      test: [CMD-SHELL, test -r "$$KEELWATCH_SHIP/ship.toml"]
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  prometheus:
    container_name: keelwatch-demo-tanker-prometheus
    hostname: prometheus
    image: prom/prometheus:v3.5.0
    command: [--config.file=/etc/prometheus/prometheus.yml, --storage.tsdb.path=/prometheus, --storage.tsdb.retention.time=90d,
      --storage.tsdb.retention.size=2000MB]
    volumes: ['./prometheus:/etc/prometheus:ro,z', 'metrics:/prometheus']
    ports: ['127.0.0.1:9090:9090']
    healthcheck:
      test: [CMD-SHELL, 'wget -q -Y off -O /dev/null http://127.0.0.1:9090/-/ready']
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 512m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
  grafana:
    container_name: keelwatch-demo-tanker-grafana
    hostname: grafana
    image: grafana/grafana:12.0.2
    env_file: [secrets/grafana.env]
    environment: {GF_PATHS_PROVISIONING: /etc/keelwatch/grafana/provisioning, GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/keelwatch/grafana/dashboards/alarms.json,
      GF_LOG_MODE: console, GF_USERS_ALLOW_SIGN_UP: 'false', GF_ANALYTICS_REPORTING_ENABLED: 'false',
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false', GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false', GF_NEWS_NEWS_FEED_ENABLED: 'false',
      GF_PLUGINS_PREINSTALL_DISABLED: 'true', GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: 'true', GF_SECURITY_DISABLE_GRAVATAR: 'true'}
    volumes: ['./grafana:/etc/keelwatch/grafana:ro,z', 'grafana:/var/lib/grafana']
    ports: ['127.0.0.1:3000:3000']
    healthcheck:
      test: [CMD-SHELL, 'wget -q -Y off -O /dev/null http://127.0.0.1:3000/api/health']
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 2
    user: 10001:10001
    read_only: true
    tmpfs: ['/tmp:size=16m,mode=1777']
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 512m
    restart: always
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: '2'}
volumes:
  store: {name: keelwatch-demo-tanker-store}
  metrics: {name: keelwatch-demo-tanker-metrics}
  grafana: {name: keelwatch-demo-tanker-grafana}
