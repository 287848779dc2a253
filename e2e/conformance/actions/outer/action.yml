name: outer
description: Uses another composite action, and hands on its output.
inputs:
  first: { description: Has no default. }
  second: { description: Has a default., default: default }
outputs:
  answer: { description: The inner one's., value: '${{ steps.inner.outputs.answer }}' }
runs:
  using: composite
  steps:
    - run: echo "> outer:" ${{ inputs.first }} ${{ inputs.second }} $FROM "[$INPUT_FIRST]" $(basename "$GITHUB_ACTION_PATH")
      shell: bash
    - run: test -d data && echo "> the job's defaults do not apply"; echo EXPORTED=exported >> "$GITHUB_ENV"
      shell: bash
    - id: inner
      uses: ./.github/actions/inner
      with: { first: '${{ inputs.first }}-on' }
    - run: echo "> back in:" $(basename ${{ github.action_path }}) ${{ inputs.first }}
      shell: bash
