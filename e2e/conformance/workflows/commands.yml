on: push
#> passed
jobs:
  commands:
    runs-on: ubuntu-latest
    steps:
      #> masked at once: ***
      - run: value=hid$((1 + 1))den; echo "::add-mask::$value"; echo "> masked at once:" $value; echo "VALUE=$value" >> "$GITHUB_ENV"
      #> masked later, and still whole: *** 7
      - run: echo "> masked later, and still whole:" $VALUE ${#VALUE}
      #> in a group
      - run: printf '::group::Title\n> in a group\n::endgroup::\n'
      - id: old
        run: |
          echo '::set-output name=escaped::50%25'
          echo '::stop-commands::pause'
          echo '::set-output name=paused::set'
          echo '::pause::'
          echo '::error::An error does not fail its step.'
      #> the older form: 50% [] success
      - run: echo "> the older form:" ${{ steps.old.outputs.escaped }} "[${{ steps.old.outputs.paused }}]" ${{ steps.old.outcome }}
