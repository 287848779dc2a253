on:
  workflow_call:
    outputs:
      answer: { value: '${{ jobs.inner.outputs.answer }}' }
jobs:
  inherits:
    runs-on: ubuntu-latest
    steps:
      - run: echo "> inherited:" ${#KEY}
        env: { KEY: '${{ secrets.KEY }}' }
  inner:
    needs: inherits
    uses: ./.github/workflows/called-echo.yml
    with: { word: nested }
