/** A small project for one test runner. The test "carries" fails, on the line that is marked "carries!". */
export interface RunnerProject {
  readonly files: Record<string, string>;
  /** Builds the tests, where they need that. */
  readonly prepare?: string;
  readonly command: string;
  /** The flag that makes it name every test. */
  readonly verbose?: string;
  /** The flag that colours its output, where FORCE_COLOR and its like do not. */
  readonly colour?: string;
  readonly lacksColour?: true;
  /** What it counts without `verbose`, if that is not every test. */
  readonly briefCounts?: { passed: number; skipped: number };
}

const withExpect = (imports: string) => `${imports}
describe('sums', () => {
  test('adds', () => expect(1 + 1).toBe(2));
  test('carries', () => {
    console.log('carrying');
    expect(5 + 5).toBe(11); // carries!
  });
  test.skip('divides', () => {});
});
`;

const withAssert = (imports: string) => `${imports}
const assert = require('node:assert');
describe('sums', () => {
  it('adds', () => assert.equal(1 + 1, 2));
  it('carries', () => {
    console.log('carrying');
    assert.equal(5 + 5, 11); // carries!
  });
  it.skip('divides', () => {});
});
`;

export const PROJECTS: Record<string, RunnerProject> = {
  'node:test': {
    files: { 'test/sums.test.js': withAssert("const { describe, it } = require('node:test');") },
    command: 'node --test',
  },
  Vitest: {
    files: { 'test/sums.test.js': withExpect("import { describe, expect, test } from 'vitest';") },
    command: 'vitest run',
    verbose: '--reporter=verbose',
  },
  Jest: {
    files: {
      // With only one file, Jest names every test.
      'test/sums.test.js': withExpect('').replace(/.*'adds'.*\n/, ''),
      'test/adds.test.js': "test('adds', () => expect(1 + 1).toBe(2));",
    },
    command: 'jest --runInBand',
    verbose: '--verbose',
  },
  Mocha: { files: { 'test/sums.test.js': withAssert('') }, command: 'mocha' },
  pytest: {
    files: {
      'tests/test_sums.py': `import pytest

def test_adds():
    assert 1 + 1 == 2

class TestSums:
    def test_carries(self):
        print('carrying')
        assert 5 + 5 == 11  # carries!

@pytest.mark.skip(reason='no divider')
def test_divides():
    pass
`,
    },
    command: 'pytest-3',
    verbose: '-v',
    colour: '--color=yes',
  },
  unittest: {
    files: {
      'tests/__init__.py': '',
      'tests/test_sums.py': `import unittest

class Sums(unittest.TestCase):
    def test_adds(self):
        self.assertEqual(1 + 1, 2)

    def test_carries(self):
        """Carries the one."""
        print('carrying')
        self.assertEqual(5 + 5, 11)  # carries!

    @unittest.skip('no divider')
    def test_divides(self):
        pass
`,
    },
    command: 'python3 -m unittest',
    lacksColour: true,
    verbose: '-v',
  },
  'go test': {
    files: {
      'go.mod': 'module example.org/widget\n\ngo 1.19\n',
      'sums/sums_test.go': `package sums

import "testing"

func TestAdds(t *testing.T) {}

func TestSums(t *testing.T) {
	t.Run("carries", func(t *testing.T) {
		t.Errorf("got %d, want 11", 5+5) // carries!
	})
}

func TestDivides(t *testing.T) { t.Skip("no divider") }
`,
    },
    command: 'go test ./...',
    lacksColour: true,
    briefCounts: { passed: 0, skipped: 0 },
    verbose: '-v',
  },
  CTest: {
    files: {
      'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
project(sums C)
enable_testing()
add_executable(carries tests/carries.c)
add_test(NAME adds COMMAND true)
add_test(NAME carries COMMAND carries)
add_test(NAME divides COMMAND true)
set_tests_properties(divides PROPERTIES DISABLED ON)
`,
      'tests/carries.c': `#include <assert.h>
int main(void) {
  assert(5 + 5 == 11); // carries!
}
`,
    },
    prepare: 'cmake -B out && cmake --build out',
    command: 'ctest --test-dir out --output-on-failure',
    verbose: '-V',
  },
  GoogleTest: {
    files: {
      'tests/sums.cc': `#include <gtest/gtest.h>
TEST(Sums, adds) { EXPECT_EQ(1 + 1, 2); }
TEST(Sums, carries) {
  EXPECT_EQ(5 + 5, 11); // carries!
}
TEST(Sums, divides) { GTEST_SKIP() << "no divider"; }
`,
    },
    prepare: 'g++ tests/sums.cc -lgtest -lgtest_main -pthread -o sums',
    command: './sums',
    colour: '--gtest_color=yes',
  },
};
