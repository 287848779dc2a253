on: push
#> passed
jobs:
  composite:
    runs-on: ubuntu-latest
    defaults:
      run: { working-directory: data }
    steps:
      - uses: actions/checkout@v4
      # Metadata syntax, `inputs`: a composite action gets no INPUT_ variables, and must use the `inputs` context.
      #headrace> outer: given default caller [] outer
      #act> outer: given default caller [given] outer
      #> the job's defaults do not apply
      #> inner: given-on inner
      #> back in: outer given
      - id: outer
        uses: ./.github/actions/outer
        with: { first: given }
        env: { FROM: caller }
      #> afterwards: given-on! exported [] []
      - run: echo "> afterwards:" ${{ steps.outer.outputs.answer }} $EXPORTED "[$FROM]" "[${{ steps.inner.outcome }}]"
      #> a composite action goes on after a failure only by a condition
      - id: failing
        uses: ./.github/actions/failing
        continue-on-error: true
      #> failing: failure success
      - run: echo "> failing:" ${{ steps.failing.outcome }} ${{ job.status }}
