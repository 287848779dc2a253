on: push
#> failed
jobs:
  fast:
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix: { n: [1, 2] }
    steps:
      #> fail-fast: 1
      # Workflow syntax, `strategy.fail-fast`: a failure cancels the queued jobs of its matrix.
      #act> fail-fast: 2
      - run: echo "> fail-fast:" ${{ matrix.n }}
      - run: 'false'
  patient:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      max-parallel: 1
      matrix: { n: [1, 2] }
    steps:
      #> patient: 1
      #> patient: 2
      - run: echo "> patient:" ${{ matrix.n }}
      - run: test ${{ matrix.n }} = 2
  after:
    needs: patient
    if: always()
    runs-on: ubuntu-latest
    steps:
      #> one failure fails a matrix: failure
      - run: echo "> one failure fails a matrix:" ${{ needs.patient.result }}
