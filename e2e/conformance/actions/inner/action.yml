name: inner
description: Gives its input back.
inputs:
  first: { description: Has the name of an input of its caller. }
outputs:
  answer: { description: The input., value: '${{ steps.make.outputs.answer }}' }
runs:
  using: composite
  steps:
    - id: make
      run: echo "> inner:" ${{ inputs.first }} $(basename ${{ github.action_path }}); echo 'answer=${{ inputs.first }}!' >> "$GITHUB_OUTPUT"
      shell: bash
