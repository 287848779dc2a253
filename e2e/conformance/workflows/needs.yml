on: push
#> failed
jobs:
  passes:
    runs-on: ubuntu-latest
    outputs:
      word: ${{ steps.make.outputs.word }}
      secret: ${{ steps.make.outputs.secret }}
    steps:
      - id: make
        run: printf 'word=hello\nsecret=${{ secrets.KEY }}\n' >> "$GITHUB_OUTPUT"
  fails:
    runs-on: ubuntu-latest
    outputs: { word: '${{ steps.make.outputs.word }}' }
    steps: [{ id: make, run: 'echo word=kept >> "$GITHUB_OUTPUT"; false' }]
  is-off:
    if: github.ref_name != 'main'
    runs-on: ubuntu-latest
    steps: [{ run: echo "> unreached" }]
  after-pass:
    needs: passes
    runs-on: ubuntu-latest
    steps:
      #> outputs: hello
      - run: echo "> outputs:" ${{ needs.passes.outputs.word }}
      # Workflow syntax, `jobs.<job_id>.outputs`: an output that holds a secret is not sent on.
      #headrace> an output with a secret: 0
      #act> an output with a secret: 14
      - run: echo "> an output with a secret:" ${#VALUE}
        env: { VALUE: '${{ needs.passes.outputs.secret }}' }
  after-failure:
    needs: fails
    runs-on: ubuntu-latest
    steps: [{ run: echo "> unreached" }]
  after-skip:
    needs: is-off
    runs-on: ubuntu-latest
    steps: [{ run: echo "> unreached" }]
  always:
    needs: [passes, fails, is-off, after-failure]
    if: always()
    runs-on: ubuntu-latest
    steps:
      #> results: success failure skipped skipped kept
      - run: echo "> results:" ${{ needs.passes.result }} ${{ needs.fails.result }} ${{ needs.is-off.result }} ${{ needs.after-failure.result }} ${{ needs.fails.outputs.word }}
      #> any failure: true
      - run: echo "> any failure:" ${{ contains(needs.*.result, 'failure') }}
  further-down:
    needs: always
    runs-on: ubuntu-latest
    steps: [{ run: echo "> a failure does not reach down the chain" }]
  on-failure:
    needs: after-failure
    if: failure()
    runs-on: ubuntu-latest
    #> failure() sees every ancestor, and needs only the nearest: []
    steps:
      [
        {
          run: 'echo "> failure() sees every ancestor, and needs only the nearest: [${{ needs.fails.result }}]"',
        },
      ]
