version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, unparam]
  settings:
    misspell:
      locale: ""
    staticcheck:
      # avo is written to be imported with a dot.
      dot-import-whitelist:
        - github.com/mmcloughlin/avo/build
        - github.com/mmcloughlin/avo/operand
        - github.com/mmcloughlin/avo/reg
  exclusions:
    rules:
      # These are deprecated for other programs. The commands are what they are for.
      - linters: [staticcheck]
        path: ^sweep/
        text: 'SA1019: .*(\.(Prepare|Finish|Left|Work|Single|Sketch)) is deprecated'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
