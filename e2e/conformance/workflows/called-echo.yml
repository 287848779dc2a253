on:
  workflow_call:
    inputs:
      word: { type: string, default: default }
    secrets:
      token: { required: false }
    outputs:
      answer: { value: '${{ jobs.echo.outputs.answer }}' }
jobs:
  echo:
    runs-on: ubuntu-latest
    outputs: { answer: '${{ inputs.word }}!' }
    steps:
      - run: echo "> called:" ${{ inputs.word }} "[$OUTER]" ${#TOKEN}
        env: { TOKEN: '${{ secrets.token }}' }
