on: push
# Workflow syntax, `jobs.<job_id>.continue-on-error`: the run passes although the job fails.
#headrace> passed
#act> failed
jobs:
  experiment:
    runs-on: ubuntu-latest
    continue-on-error: true
    steps:
      - run: 'false'
      - run: echo "> unreached"
  after:
    needs: experiment
    runs-on: ubuntu-latest
    steps:
      #headrace> a job that may fail does not hold back the next
      - run: echo "> a job that may fail does not hold back the next"
