import type { ProblemMatcher } from './problem-matcher.ts';

// The owners are those of GitHub's actions, by which a workflow may remove or replace a matcher.

export const NODE_MATCHERS: readonly ProblemMatcher[] = [
  {
    owner: 'tsc',
    pattern: [
      {
        // `a.ts(3,5): error TS2322: …`, or with `--pretty`, `a.ts:3:5 - error TS2322: …`.
        regexp: String.raw`^(\S.*?)[(:](\d+)[,:](\d+)(?:\):| -) (error|warning) (TS\d+): (.+)`,
        ...{ file: 1, line: 2, column: 3, severity: 4, code: 5, message: 6 },
      },
    ],
  },
  {
    owner: 'eslint-stylish',
    pattern: [
      { regexp: String.raw`^\S.*`, file: 0 },
      {
        // A parsing error has no rule.
        regexp: String.raw`^ +(\d+):(\d+) +(error|warning) +(\S.*?)(?:  +(\S+))?$`,
        ...{ line: 1, column: 2, severity: 3, message: 4, code: 5, loop: true },
      },
    ],
  },
  {
    owner: 'eslint-compact',
    pattern: [
      {
        regexp: String.raw`^(.+?): line (\d+), col (\d+), (Error|Warning) - (.+?)(?: \(([^\s()]+)\))?$`,
        ...{ file: 1, line: 2, column: 3, severity: 4, message: 5, code: 6 },
      },
    ],
  },
];

export const PYTHON_MATCHERS: readonly ProblemMatcher[] = [
  {
    owner: 'python',
    pattern: [
      // The last frame of a traceback, if it is a `raise`.
      { regexp: String.raw`^ *File "([^"]+)", line (\d+), in \S`, file: 1, line: 2 },
      { regexp: String.raw`^ *raise ([\w.]+\(.*)`, message: 1 },
    ],
  },
];

export const GO_MATCHERS: readonly ProblemMatcher[] = [
  {
    owner: 'go',
    pattern: [
      {
        regexp: String.raw`^\s*(?:vet: )?(\S+\.go):(\d+)(?::(\d+))?: (.+)`,
        ...{ file: 1, line: 2, column: 3, message: 4 },
      },
    ],
  },
];
