on: push
#> passed
jobs:
  expressions:
    runs-on: ubuntu-latest
    steps:
      #> literals: [] true 255 -0.0299 it's
      - run: echo "> literals:" "[${{ null }}] ${{ true }} ${{ 0xff }} ${{ -2.99e-2 }} ${{ 'it''s' }}"
      #> loose equality: true true true true false
      - run: echo "> loose equality:" ${{ 'A' == 'a' }} ${{ '1' == 1 }} ${{ null == 0 }} ${{ '' == false }} ${{ 'x' == 0 }}
      #> operands: b a 0 fallback
      - run: echo "> operands:" ${{ 'a' && 'b' }} ${{ 'a' || 'b' }} ${{ 0 && 'b' }} ${{ env.UNSET || 'fallback' }}
      #> searches: true false true true
      - run: echo "> searches:" ${{ contains('Hello', 'LL') }} ${{ contains(fromJSON('["ab"]'), 'a') }} ${{ startsWith('Hello', 'he') }} ${{ endsWith(120, 20) }}
      #> format: {b} a
      - run: echo "> format:" "${{ format('{{{1}}} {0}', 'a', 'b') }}"
      #> filter: 1,2 1+2
      - run: echo "> filter:" ${{ join(fromJSON('[{"n":1},{"n":2}]').*.n) }} ${{ join(fromJSON('[1,2]'), '+') }}
      #> lookup: 7 7 []
      - run: echo "> lookup:" ${{ fromJSON('{"Key":7}').key }} ${{ fromJSON('[6,7]')[1] }} "[${{ github.no.such.thing }}]"
      #> json: {_  "a": [_    1_  ]_}
      - run: printf '> json:%s\n' " $(printf %s "$JSON" | tr '\n' _)"
        env:
          JSON: ${{ toJSON(fromJSON('{"a":[1]}')) }}
      #> an output is text, so "false" holds
      - id: text
        run: echo no=false >> "$GITHUB_OUTPUT"
      - if: steps.text.outputs.no
        run: echo '> an output is text, so "false" holds'
      - if: fromJSON(steps.text.outputs.no)
        run: echo '> unreached'
      #> what a value holds is not evaluated: 8
      - id: braces
        run: printf 'text=$%s 1 }}\n' '{{' >> "$GITHUB_OUTPUT"
      - run: echo "> what a value holds is not evaluated:" ${#TEXT}
        env:
          TEXT: ${{ steps.braces.outputs.text }}
