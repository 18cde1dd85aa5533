site_name: phasebench
site_dir: build/site
theme: {name: readthedocs, highlightjs: false, navigation_depth: 2}
use_directory_urls: false
extra_css: [site.css]
hooks: [docs/tools/hooks.py]
exclude_docs: tools/
strict: true
validation: {omitted_files: warn, unrecognized_links: warn, anchors: warn}
nav:
  - index.md
  - Tutorials:
      - tutorials/heart-and-breathing.md
      - tutorials/group-study.md
      - tutorials/compare-with-indices.md
      - tutorials/your-own-method.md
      - tutorials/enter-the-suite.md
      - tutorials/your-own-oscillator.md
      - moda.md
  - Your data: [recordings.md, formats.md, rhythms.md, signals.md, states.md, links.md, locking.md, networks.md, experiments.md, groups.md, validation.md, python.md]
  - The benchmark: [results.md, suite.md, studies.md, benchmark.md, scenarios.md, oscillators.md, extending.md]
  - Reference: [glossary.md, reference.md, method.md, auto.md, architecture.md]
