on: push
#> passed
defaults:
  run: { working-directory: data }
jobs:
  flags:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - { id: plain, run: false | true, continue-on-error: true }
      - { id: bash, run: false | true, shell: bash, continue-on-error: true }
      - { id: sh, run: false; true, shell: sh, continue-on-error: true }
      - { id: custom, run: false; true, shell: 'bash {0}', continue-on-error: true }
      #> pipefail: success failure
      - run: echo "> pipefail:" ${{ steps.plain.outcome }} ${{ steps.bash.outcome }}
      #> errexit: failure success
      - run: echo "> errexit:" ${{ steps.sh.outcome }} ${{ steps.custom.outcome }}
      #> the default is bash
      - run: test -n "$BASH_VERSION" && echo "> the default is bash"
      #> any program can be a shell
      - { run: print "> any program can be a shell\n", shell: 'perl {0}' }
      #> the default folder: data
      - run: basename "$PWD" > ../name
      - run: echo "> the default folder:" $(cat name)
        working-directory: .
      #> a folder can be absolute
      - run: test "$PWD" = "$RUNNER_TEMP" && echo "> a folder can be absolute"
        working-directory: ${{ runner.temp }}
      - { id: nowhere, run: 'true', working-directory: missing, continue-on-error: true }
      #> a missing folder: failure
      - run: echo "> a missing folder:" ${{ steps.nowhere.outcome }}
      #> quotes: 'a' 'flags'
      - run: echo "> quotes:" "'a'" "'${{ github.job }}'"
      #> a here-document: flags
      - run: |
          cat <<END
          > a here-document: ${{ github.job }}
          END
      #> folded: flags
      - run: >-
          echo "> folded:"
          ${{ github.job }}
  defaults:
    runs-on: ubuntu-latest
    defaults:
      run: { shell: 'perl {0}' }
    steps:
      - uses: actions/checkout@v4
      #> a job's defaults are added to the workflow's
      - run: print "> a job's defaults are added to the workflow's\n" if -e "one.txt"
