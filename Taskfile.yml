version: "3"

tasks:
  default:
    cmd: task --list

  demo:
    desc: Watch the demo tanker load (./task demo -- --help for more)
    interactive: true
    cmd: keelwatch demo {{.CLI_ARGS}}

  test:
    desc: Run the tests
    cmd: pytest --numprocesses 3 --dist worksteal --ignore tests/long {{.CLI_ARGS}}

  test-long:
    desc: Run the tests that build containers or take minutes
    cmd: pytest --numprocesses 2 --dist loadfile tests/long {{.CLI_ARGS}}

  lint:
    desc: Check style, types and layers, in Python and in the page's JavaScript
    cmds:
      - ruff check .
      - ruff format --check .
      - mypy
      - lint-imports --no-cache
      - biome lint --error-on-warnings
      - npm exec --yes --loglevel=error --package typescript@5.9.3 -- tsc

  mutate:
    desc: See whether the tests notice small changes to the code (./task mutate -- AREA for one)
    cmd: python -m tests.mutation {{.CLI_ARGS}}

  bench:
    desc: Run the benchmarks (./task bench -- NAME for one)
    cmd: python -m tests.benchmarks {{.CLI_ARGS}}

  docs:
    desc: Write the generated parts of the manual again
    cmds:
      - python -m tests.docs.alarm_codes
      - python -m tests.docs.limit_table
      - python -m tests.docs.metric_names
      - python -m deploy.dashboards
      - python -m tests.docs.asyncapi
      - python -m tests.cli.deployment.example

  screenshots:
    desc: Take the manual's pictures of the bridge page again
    cmd: python -m tests.docs.screenshots

  pin:
    desc: Pin requirements.txt again after a change to pyproject.toml
    cmd: >-
      uv pip compile pyproject.toml --group dev --universal --python-version 3.11
      --no-header --no-annotate --quiet --output-file requirements.txt
