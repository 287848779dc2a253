name: Contexts
on: push
#> passed
jobs:
  contexts:
    runs-on: ubuntu-latest
    steps:
      #> event: push refs/heads/main main branch [] Contexts contexts
      - run: echo "> event:" $GITHUB_EVENT_NAME $GITHUB_REF $GITHUB_REF_NAME $GITHUB_REF_TYPE "[$GITHUB_HEAD_REF]" $GITHUB_WORKFLOW $GITHUB_JOB
      #> repository: acme/widget acme https://github.com https://api.github.com
      - run: echo "> repository:" $GITHUB_REPOSITORY $GITHUB_REPOSITORY_OWNER $GITHUB_SERVER_URL $GITHUB_API_URL
      #> runner: Linux true true 1
      - run: echo "> runner:" ${{ runner.os }} $CI $GITHUB_ACTIONS $GITHUB_RUN_ATTEMPT
      #> the workspace is the current folder, and empty
      - run: test "$PWD" = "${{ github.workspace }}" && test -z "$(ls -A)" && echo "> the workspace is the current folder, and empty"
      #> the temporary folder exists
      - run: test -d "$RUNNER_TEMP" && echo "> the temporary folder exists"
      # Variables, RUNNER_TOOL_CACHE: it is the path of the folder that holds tools. act does not make that.
      #headrace> the tool cache exists
      - run: test ! -d "$RUNNER_TOOL_CACHE" || echo "> the tool cache exists"
      #> the payload is a file
      - run: node -e 'require(process.env.GITHUB_EVENT_PATH); console.log("> the payload is a file")'
      #> variables: blue []
      - run: echo "> variables:" ${{ vars.COLOUR }} "[${{ vars.UNSET }}]"
      #> secrets: *** 14 []
      - run: echo "> secrets:" "$KEY" ${#KEY} "[${{ secrets.UNSET }}]"
        env:
          KEY: ${{ secrets.key }}
      # Contexts, `github.action`: a script with no id is `__run`, and later ones get their number.
      #headrace> action: __run_10
      #act> action: 9
      - run: echo "> action:" $GITHUB_ACTION
      #> action: named
      - id: named
        run: echo "> action:" ${{ github.action }}
      # Contexts, `github.env` and `github.path`: they are the paths of the step's files.
      #headrace> the files are in the context
      - run: test "${{ github.env }} ${{ github.path }}" != "$GITHUB_ENV $GITHUB_PATH" || echo "> the files are in the context"
      - uses: actions/checkout@v4
      #> the checkout is of github.sha
      - run: test "$(git rev-parse HEAD)" = ${{ github.sha }} && echo "> the checkout is of github.sha"
      #> hashes: true true []
      - run: |
          hash() { for file; do sha256sum $file | cut -c-64; done | perl -ne 'chomp; print pack "H*", $_' | sha256sum | cut -c-64; }
          same() { test "$1" = "$2" && echo true || echo false; }
          echo "> hashes:" $(same ${{ hashFiles('**/*.txt') }} $(hash data/*)) $(same ${{ hashFiles('data/*', '!data/two.txt') }} $(hash data/one.txt)) "[${{ hashFiles('none') }}]"
