name: Caller
on: push
#> passed
env: { OUTER: caller }
jobs:
  #> called: given [] 14
  given:
    uses: ./.github/workflows/called-echo.yml
    with: { word: given }
    secrets: { token: '${{ secrets.KEY }}' }
  #> called: default [] 0
  defaults:
    uses: ./.github/workflows/called-echo.yml
  #> called: x [] 0
  #> called: y [] 0
  each:
    strategy:
      max-parallel: 1
      matrix: { word: [x, y] }
    uses: ./.github/workflows/called-echo.yml
    with: { word: '${{ matrix.word }}' }
  # Workflow syntax, `on.workflow_call.inputs`: with no default, a number is 0 and a boolean is false.
  #headrace> typed: 3 true 0 false
  #act> typed: 3 true
  # Reusing workflow configurations: the `github` context is always the caller's.
  #headrace> workflow: Caller
  #act> workflow: called-typed.yml
  typed:
    uses: ./.github/workflows/called-typed.yml
    with: { count: 3, flag: true }
  is-off:
    if: false
    uses: ./.github/workflows/called-echo.yml
  #> inherited: 14
  #> called: nested [] 0
  nested:
    uses: ./.github/workflows/called-nested.yml
    secrets: inherit
  after:
    needs: [given, nested, is-off]
    if: always()
    runs-on: ubuntu-latest
    steps:
      # Reuse workflows, outputs: a called workflow maps the outputs of its jobs, which may be calls too.
      #headrace> returned: given! nested! skipped
      #act> returned: given! skipped
      - run: echo "> returned:" ${{ needs.given.outputs.answer }} ${{ needs.nested.outputs.answer }} ${{ needs.is-off.result }}
