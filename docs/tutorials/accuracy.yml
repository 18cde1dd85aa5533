# Fails when a change makes the method in mine.yaml less accurate than baseline/ says.
# It expects phasebench as a git submodule in vendor/phasebench, which also fixes its version.
name: accuracy
on: [push, pull_request]
permissions:
  contents: read
jobs:
  accuracy:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: {submodules: true}
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: pip install ./vendor/phasebench
      - run: phasebench run --profile mine.yaml --out run
      - run: phasebench compare baseline run --junit junit.xml --markdown accuracy.md
      - if: always()
        run: test ! -f accuracy.md || cat accuracy.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with: {name: report, path: run/report.html}
