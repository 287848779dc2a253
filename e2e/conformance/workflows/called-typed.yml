on:
  workflow_call:
    inputs:
      count: { type: number }
      flag: { type: boolean }
      no-count: { type: number }
      no-flag: { type: boolean }
jobs:
  typed:
    runs-on: ubuntu-latest
    steps:
      - run: echo "> typed:" ${{ inputs.count }} ${{ inputs.flag }} ${{ inputs.no-count }} ${{ inputs.no-flag }}
      - run: echo "> workflow:" $GITHUB_WORKFLOW
