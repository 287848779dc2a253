name: failing
description: Fails in its second step.
runs:
  using: composite
  steps:
    - { run: 'false', shell: bash, continue-on-error: true }
    - { run: 'false', shell: bash }
    - { run: echo "> unreached", shell: bash }
    - if: failure()
      run: echo "> a composite action goes on after a failure only by a condition"
      shell: bash
