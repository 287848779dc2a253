on: push
#> failed
jobs:
  javascript:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      #> main: first default
      #> post: first saved by first, after second
      - id: first
        uses: ./.github/actions/stages
        with: { name: first }
      #> main: second given
      #> post: second saved by second, after nothing
      - uses: ./.github/actions/stages
        with: { NAME: second, two words: given }
      - if: false
        uses: ./.github/actions/stages
        with: { name: skipped }
      #> output: first!
      - run: echo "> output:" ${{ steps.first.outputs.answer }}
      - run: 'false'
