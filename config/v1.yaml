# The frozen suite. The reference scores of every built-in method and peer join its report without being run.
format_version: 1
methods: [auto]
scenarios: v1
