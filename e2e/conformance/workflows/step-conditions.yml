on: push
#> failed
jobs:
  steps:
    runs-on: ubuntu-latest
    steps:
      - { id: soft, run: exit 3, continue-on-error: true }
      #> let pass: failure success success
      - run: echo "> let pass:" ${{ steps.soft.outcome }} ${{ steps.soft.conclusion }} ${{ job.status }}
      - { if: failure(), run: echo "> unreached" }
      - { id: hard, run: 'echo kept=yes >> "$GITHUB_OUTPUT"; exit 1' }
      - { id: later, run: echo "> unreached" }
      - { if: 1 == 1, run: echo "> unreached" }
      - { if: cancelled(), run: echo "> unreached" }
      #> after a failure: failure skipped failure yes
      - if: failure()
        run: echo "> after a failure:" ${{ steps.hard.conclusion }} ${{ steps.later.outcome }} ${{ job.status }} ${{ steps.hard.outputs.kept }}
      #> not cancelled
      - { if: '${{ !cancelled() }}', run: echo "> not cancelled" }
      #> always
      - { if: always(), run: echo "> always" }
      #> either
      - { if: success() || failure(), run: echo "> either" }
