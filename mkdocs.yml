# The manual as a site: `mkdocs serve` shows it, and `mkdocs build --strict` writes it to site/.
site_name: Cabalidad
site_description: From census and vital-registration tables to a report on data quality, completeness and mortality
use_directory_urls: false # so that the pages also open straight from a folder

theme:
  name: material
  font: false # the theme would fetch its fonts from another site
  palette:
    primary: indigo
  features: [navigation.footer, navigation.sections, navigation.top]
extra_css: [site.css]

hooks: [tools/site_links.py]
watch: [report/cabalidad]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - def_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # A heading gets the same anchor as on a code host.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [report]
          options:
            docstring_style: null
            extensions: [tools/site_docstrings.py]
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Getting started:
      - Installation: repository/README.md
      - Tutorial: tutorial.md
      - app.md
      - Inicio rápido: inicio-rapido.md
      - Glossary: glossary.md
      - Limits: limits.md
  - Your data:
      - inputs.md
      - sources.md
      - records.md
      - checks.md
  - Methods:
      - Overview: methods.md
      - Age reporting: methods/age-reporting.md
      - Direct rates: methods/direct.md
      - Life tables: methods/life-tables.md
      - Completeness of adult deaths: methods/completeness-of-adult-deaths.md
      - Variable-r methods: methods/variable-r.md
      - Child mortality: methods/child-mortality.md
      - Survival of kin: methods/kin.md
      - Parities and recent births: methods/fertility.md
      - Completeness from child mortality: methods/completeness-from-child-mortality.md
      - Recommended estimates: recommended.md
      - validation.md
      - methods/references.md
  - Results:
      - paper.md
      - report.md
      - archives.md
  - Commands and Python:
      - commands.md
      - python.md
  - API reference:
      - api/index.md
      - api/demography.md
      - api/age-reporting.md
      - api/life-tables.md
      - api/completeness.md
      - api/children-and-kin.md
      - api/variable-r.md
  - The project:
      - architecture.md
      - speed.md
      - repository/CONTRIBUTING.md
      - repository/CHANGELOG.md
