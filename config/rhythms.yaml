# The search for a signal's rhythm, with enough records to tell 98% from 97%.
format_version: 1
replicates: 20
scenarios:
  rhythms: {}
  rhythms_null: {}
