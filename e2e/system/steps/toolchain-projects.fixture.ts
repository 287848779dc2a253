// Tiny projects for the real tools. Each has a test that passes, one that fails and, where it can, one that is skipped.

type Files = Record<string, string>;

const widgetInC = `int twice(int number) {
  int unused;
  return number * 2;
}
`;

const checkProgram = `check_PROGRAMS = sums
sums_CFLAGS = $(CHECK_CFLAGS)
sums_LDADD = $(CHECK_LIBS)
`;

export const serialTests = `TESTS = sums\n${checkProgram}`;

export const autotools: Files = {
  'configure.ac': `AC_INIT([widget], [1.0])
AM_INIT_AUTOMAKE([foreign subdir-objects no-dependencies])
AC_PROG_CC
PKG_CHECK_MODULES([CHECK], [check])
AC_CONFIG_FILES([Makefile tests/Makefile])
AC_OUTPUT
`,
  'Makefile.am': `SUBDIRS = . tests
AM_CFLAGS = -Wall
noinst_PROGRAMS = widget
widget_SOURCES = main.c widget.c
`,
  'main.c': 'int main(void) { return 0; }\n',
  'widget.c': widgetInC,
  'tests/Makefile.am': `TESTS = sums smoke.sh skipped.sh broken.sh
${checkProgram}
LOG_COMPILER = sh -c
AM_TESTS_ENVIRONMENT = chmod +x *.sh;
`,
  'tests/smoke.sh': 'exit 0\n',
  'tests/skipped.sh': 'exit 77\n',
  'tests/broken.sh': 'echo no such widget; exit 3\n',
  'tests/sums.c': `#include <check.h>
#include <signal.h>
START_TEST(adds) { ck_assert_int_eq(1 + 1, 2); } END_TEST
START_TEST(carries) { ck_assert_int_eq(9 + 1, 11); } END_TEST
START_TEST(crashes) { raise(SIGSEGV); } END_TEST
int main(void) {
  Suite *suite = suite_create("Sums");
  TCase *core = tcase_create("core");
  tcase_add_test(core, adds);
  tcase_add_test(core, carries);
  tcase_add_test(core, crashes);
  suite_add_tcase(suite, core);
  SRunner *runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  return srunner_ntests_failed(runner) > 0;
}
`,
};

export const cmake: Files = {
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.21)
project(widget C)
add_compile_options(-Wall)
add_library(widget widget.c)
enable_testing()
add_test(NAME adds COMMAND sh -c "exit 0")
add_test(NAME carries COMMAND sh -c "echo 10 is not 11; exit 1")
add_test(NAME divides COMMAND sh -c "exit 77")
set_tests_properties(divides PROPERTIES SKIP_RETURN_CODE 77)
`,
  'widget.c': widgetInC,
};

export const perl: Files = {
  'Makefile.PL': `use ExtUtils::MakeMaker;\nWriteMakefile(NAME => 'Widget', VERSION => '1.0');\n`,
  'lib/Widget.pm': 'package Widget;\n1;\n',
  't/dies.t': `use Test::More tests => 2;\nok(1, 'starts');\ndie "no widget";\n`,
  't/load.t': `use Test::More tests => 2;\nuse_ok('Widget');\nok(1, 'loads twice');\n`,
  't/network.t': `use Test::More skip_all => 'no network';\n`,
  't/sums.t': `use Test::More;
is(1 + 1, 2, 'adds');
is(9 + 1, 11, 'carries');
SKIP: { skip 'no divider', 1; }
subtest signs => sub { ok(1, 'plus'); ok(0, 'minus'); };
done_testing;
`,
};

export const twisted: Files = {
  'setup.py': `from setuptools import setup\nsetup(name='widget', packages=['widget', 'widget.test'])\n`,
  'widget/__init__.py': '',
  'widget/shapes.py': '# -*- test-case-name: widget.test.test_shapes -*-\n',
  'widget/test/__init__.py': '',
  'widget/test/test_shapes.py': `from twisted.trial import unittest
class Shapes(unittest.TestCase):
    def test_round(self):
        print("rolling")
`,
  'widget/test/test_sums.py': `from twisted.trial import unittest
class Sums(unittest.TestCase):
    def test_adds(self):
        self.assertEqual(1 + 1, 2)
    def test_carries(self):
        self.assertEqual(9 + 1, 11)
    def test_crashes(self):
        raise KeyError("widget")
    def test_divides(self):
        raise unittest.SkipTest("no divider")
`,
};

export const python: Files = {
  'test_sums.py': `import pytest
def test_adds():
    assert 1 + 1 == 2
def test_carries():
    print("carrying")
    assert 9 + 1 == 11
@pytest.mark.skip(reason="no divider")
def test_divides():
    pass
`,
  'untidy.py': '"""Untidy."""\nimport os\n',
  'wrong.py': '"""Wrong."""\nprint(widget)\n',
};

export const go: Files = {
  'go.mod': 'module example.org/widget\n\ngo 1.18\n',
  'widget.go': 'package widget\n',
  'widget_test.go': `package widget
import "testing"
func TestAdds(t *testing.T) {}
func TestCarries(t *testing.T) { t.Errorf("10 is not 11") }
func TestDivides(t *testing.T) { t.Skip("no divider") }
func TestSigns(t *testing.T) {
	t.Run("plus", func(t *testing.T) {})
	t.Run("minus", func(t *testing.T) { t.Fatal("wrong sign") })
}
`,
  'exits/exits_test.go': `package exits
import ("os"; "testing")
func TestExits(t *testing.T) { os.Exit(3) }
`,
  'broken/broken_test.go': 'package broken\nvar size = widget\n',
};

export const rust: Files = {
  'Cargo.toml': '[package]\nname = "widget"\nversion = "1.0.0"\nedition = "2021"\n',
  'src/lib.rs': `/// \`\`\`
/// assert_eq!(widget::twice(1), 2);
/// \`\`\`
pub fn twice(number: i32) -> i32 {
    let unused = 0;
    number * 2
}
#[test] fn adds() { assert_eq!(1 + 1, 2); }
#[test] fn carries() { println!("carrying"); assert_eq!(9 + 1, 11); }
#[test] #[ignore = "no divider"] fn divides() {}
`,
  'tests/shapes.rs': '#[test] fn round() {}\n',
};

export const node: Files = {
  'package.json': JSON.stringify({
    name: 'widget',
    scripts: { build: 'node --check sums.test.mjs', test: 'node --test --test-reporter=tap' },
  }),
  'package-lock.json': JSON.stringify({ name: 'widget', lockfileVersion: 3, packages: { '': {} } }),
  'sums.test.mjs': `import assert from 'node:assert';
import { describe, test } from 'node:test';
describe('sums', () => {
  test('adds', () => assert.equal(1 + 1, 2));
  test('carries', () => assert.equal(9 + 1, 11, '10 is not 11'));
  test('divides', { skip: 'no divider' }, () => {});
});
`,
};

export const maven: Files = {
  'pom.xml': `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.example</groupId><artifactId>widget</artifactId><version>1.0</version>
  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.source>11</maven.compiler.source><maven.compiler.target>11</maven.compiler.target>
    <maven.compiler.showWarnings>true</maven.compiler.showWarnings>
    <maven.compiler.showDeprecation>true</maven.compiler.showDeprecation>
    <surefire.rerunFailingTestsCount>1</surefire.rerunFailingTestsCount>
  </properties>
  <dependencies>
    <dependency><groupId>junit</groupId><artifactId>junit</artifactId><version>4.x</version></dependency>
  </dependencies>
  <build><plugins>
    <plugin><artifactId>maven-resources-plugin</artifactId><version>\${resources.version}</version></plugin>
    <plugin><artifactId>maven-compiler-plugin</artifactId><version>\${compiler.version}</version></plugin>
    <plugin><artifactId>maven-surefire-plugin</artifactId><version>\${surefire.version}</version></plugin>
  </plugins></build>
</project>
`,
  'src/test/java/SumsTest.java': `import org.junit.*;
public class SumsTest {
  static int tries = new java.util.Date(0).getSeconds();
  @Test public void adds() {}
  @Test public void carries() { Assert.assertEquals(11, 9 + 1); }
  @Test public void settles() { Assert.assertTrue("too early", ++tries > 1); }
  @Test @Ignore("no divider") public void divides() {}
}
`,
};
