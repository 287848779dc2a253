on: push
#> passed
jobs:
  first:
    runs-on: ubuntu-latest
    env: &variables { WORD: shared }
    steps: &steps
      #> first: shared
      #> second: shared
      - run: echo "> $GITHUB_JOB:" $WORD
  second:
    runs-on: ubuntu-latest
    env: *variables
    steps: *steps
