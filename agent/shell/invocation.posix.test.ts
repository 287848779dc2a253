import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { posixInvocation } from './invocation.posix.ts';

/** Runs `script` with `value` in the place of each `@`. */
function run(script: string, value: string, shell = '/bin/sh'): string {
  const parts = script.split(/(@)/).map((part) => (part === '@' ? { value } : part));
  const { argv, values } = posixInvocation({ shell: parts });
  const env = { PATH: process.env.PATH, ...values };
  return execFileSync(shell, argv.slice(1), {
    env,
    cwd: tmpdir(),
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
}

const syntax = fc.constantFrom(...`'"\\$*?;&|(){}#~ \t\né`, '`echo x`', '$(echo x)', '$PATH', 'EOF');
const awkward = fc.string({ unit: syntax });

/** Each prints the value between `<` and `>`. */
const PLACES = [
  `printf '<%s>' @`,
  `printf %s '<@>'`,
  `printf %s "<@>"`,
  `printf %s \\<@\\>`,
  `x=@; printf %s "<$x>"`,
  `: "it's" '"' \\' \\"; printf '<%s>' @`,
  `printf %s "$(printf '<%s>' @)"`,
  `printf %s "$(printf %s '<@>')"`,
  `printf %s "$( (:); printf %s "<@>")"`,
  `printf %s "$(:)<@>"`,
  `printf %s "$(echo case >/dev/null)<@>"`,
  'printf %s "`printf \'<%s>\' @`"',
  'printf %s "<${unset:-@}>"',
  "printf '<%s>' ${unset:-'@'}",
  `# don't @\nprintf '<%s>' @`,
  `: $# a#'\n'; printf '<%s>' @`,
  `: $((1 << (2))); printf '<%s>' @`,
  `printf '<%s>' \\@`,
  `: <<'EOF'\nit's\nEOF\nprintf '<%s>' @`,
];

/** bash 3.2, which is both shells on macOS, cannot parse these even with no value in them. */
const NEWER_PLACES = [
  `printf %s "$(case a in a) printf '<%s>' @ ;; esac)"`,
  `x=$(cat <<-EOF\n\t"'<@>\n\tEOF\n); printf %s "\${x#??}"`,
];

describe.each(['/bin/sh', '/bin/bash'])('under %s', (shell) => {
  test.each(process.platform === 'darwin' ? PLACES : [...PLACES, ...NEWER_PLACES])(
    'a value is data in %j',
    (script) => {
      fc.assert(
        fc.property(awkward, (value) => void expect(run(script, value, shell)).toBe(`<${value}>`)),
        { numRuns: 8, examples: [[''], [` a  * '"\\ $(echo x); `]] },
      );
    },
  );
});

test('a dollar or a backslash just before a value stays itself', () => {
  expect(run(`printf '%s ' $@ "$@" "\\@" "\\\\@" '\\@'`, 'v')).toBe('$v $v \\v \\v \\v ');
});

test('arithmetic takes a whole number, and nothing else', () => {
  expect(run('echo $((@ + 1))', '41')).toBe('42\n');
  expect(() => run('echo $((@ + 1))', 'a[$(echo x)]')).toThrow('not a whole number');
});

test('a value in a here-document that expands nothing is refused', () => {
  expect(() => run("cat <<'EOF'\n@\nEOF", 'v')).toThrow('quoted delimiter');
});

test('a NUL character is refused', () => {
  expect(() => run('echo @', 'a\0b')).toThrow('NUL');
});
