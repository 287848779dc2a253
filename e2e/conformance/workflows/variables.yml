on: push
#> passed
env: { A: workflow, B: workflow, C: workflow, NUMBER: 1.5, FLAG: true }
jobs:
  precedence:
    runs-on: ubuntu-latest
    env: { B: job, C: job }
    steps:
      #> levels: workflow job step step
      - run: echo "> levels:" $A $B $C ${{ env.C }}
        env: { C: step }
      #> scalars: 1.5 true
      - run: echo "> scalars:" $NUMBER $FLAG
      #> not in the step that writes it: job
      - run: printf 'B=file\nC=file\n' >> "$GITHUB_ENV"; echo "> not in the step that writes it:" $B
      #> the file is over the job, and under the step: file step
      - run: echo "> the file is over the job, and under the step:" $B $C
        env: { C: step }
      #> a step sees the outer value: file-more
      - run: echo "> a step sees the outer value:" $B
        env: { B: '${{ env.B }}-more' }
      #> a condition sees the variables of its step
      - if: env.OWN == 'yes'
        env: { OWN: 'yes' }
        run: echo "> a condition sees the variables of its step"
      - run: printf 'GITHUB_JOB=changed\nNODE_OPTIONS=--changed\nCI=changed\n' >> "$GITHUB_ENV"
      # Workflow commands, setting a variable: GITHUB_ENV cannot set NODE_OPTIONS. Variables: CI can be overwritten.
      #headrace> protected: precedence [] changed
      #act> protected: precedence [--changed] true
      - run: echo "> protected:" $GITHUB_JOB "[$NODE_OPTIONS]" $CI
  files:
    runs-on: ubuntu-latest
    steps:
      - id: write
        run: |
          printf 'lines<<END\none\n\nthree\nEND\nequals=a=b<<c\nempty=\ntwice=1\ntwice=2\n' | tee -a "$GITHUB_ENV" >> "$GITHUB_OUTPUT"
          printf '/first\n/second\n' >> "$GITHUB_PATH"
      #> variables: one__three a=b<<c [] 2
      - run: echo "> variables:" "$(printf %s "$lines" | tr '\n' _)" "$equals" "[${empty-unset}]" $twice
      #> outputs: a=b<<c 2 []
      - run: echo "> outputs:" "${{ steps.write.outputs.equals }}" ${{ steps.write.outputs.TWICE }} "[${{ steps.write.outputs.none }}]"
      #> path: /second:/first
      - run: echo "> path:" $(echo $PATH | cut -d':' -f1,2)
      #> each step has new files
      - run: test ! -s "$GITHUB_OUTPUT" && test ! -s "$GITHUB_ENV" && echo "> each step has new files"
