name: stages
description: Prints what its main and post stages are given.
inputs:
  name: { description: Tells its uses apart. }
  two words: { description: Has a space in its name., default: default }
runs: { using: node24, main: stages.mjs, post: stages.mjs }
