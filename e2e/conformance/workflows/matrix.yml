on: push
#> passed
jobs:
  include:
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix:
        system: [linux, bsd]
        size: [1, 2]
        exclude: [{ system: bsd, size: 1 }]
        include:
          - { flag: plain }
          - { flag: big, size: 2 }
          - { system: other }
    steps:
      #> include: linux 1 plain
      #> include: linux 2 big
      #> include: bsd 2 big
      #> include: other
      - run: echo "> include:" ${{ matrix.system }} ${{ matrix.size }} ${{ matrix.flag }}
  objects:
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix:
        tool: [{ name: a, version: 1 }, { name: b, version: 2 }]
        exclude: [{ tool: { name: b } }]
    steps:
      #> a part of a mapping excludes it: a 1
      # Running variations of jobs: an excluded configuration only has to be a partial match.
      #act> a part of a mapping excludes it: b 2
      - run: echo "> a part of a mapping excludes it:" ${{ matrix.tool.name }} ${{ matrix.tool.version }}
  numbers:
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix: { name: [x, y] }
    steps:
      # Contexts, `strategy`: `job-index` counts from zero, and `job-total` is the number of jobs.
      #headrace> numbers: x 0 2
      #headrace> numbers: y 1 2
      #act> numbers: x
      #act> numbers: y
      - run: echo "> numbers:" ${{ matrix.name }} ${{ strategy.job-index }} ${{ strategy.job-total }}
  list:
    runs-on: ubuntu-latest
    outputs: { matrix: '${{ steps.list.outputs.matrix }}' }
    steps:
      - id: list
        run: echo 'matrix={"include":[{"name":"x"},{"name":"y"}]}' >> "$GITHUB_OUTPUT"
  computed:
    needs: list
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix: ${{ fromJSON(needs.list.outputs.matrix) }}
    outputs:
      x: ${{ steps.own.outputs.x }}
      y: ${{ steps.own.outputs.y }}
    steps:
      #> computed: x
      #> computed: y
      - id: own
        run: echo "> computed:" ${{ matrix.name }}; echo ${{ matrix.name }}=set >> "$GITHUB_OUTPUT"
  joined:
    needs: computed
    runs-on: ubuntu-latest
    steps:
      # Workflow syntax, `jobs.<job_id>.outputs`: the outputs of all the jobs of a matrix are combined.
      #headrace> the outputs of a matrix are joined: set set
      #act> the outputs of a matrix are joined: set
      - run: echo "> the outputs of a matrix are joined:" ${{ needs.computed.outputs.x }} ${{ needs.computed.outputs.y }}
