import { type AddTest, type Attributes, type Elements, unnamedFailure } from '../report.ts';
import { TestCase } from './test-case.ts';

/** A suite's name is repeated for each of its tests. */
const MAX_SUITE_LENGTH = 4096;

/** The suite and the test case that an element is inside. */
interface Scope {
  readonly suite?: Suite;
  readonly test?: TestCase;
  /** The child of `test` that text belongs to. */
  readonly part?: string;
  readonly onClose?: () => void;
}

interface Suite {
  readonly name: string;
  cases: number;
  /** Bazel puts the output of a suite's only case after that case, so the first one waits. */
  first?: TestCase;
}

/** Finds test cases among the elements, at any depth. The totals are often wrong, so they matter only if they alone tell of a failure. */
export class JunitElements implements Elements {
  isReport = false;
  private readonly scopes: Scope[] = [];
  private hasFailedCase = false;
  /** The last suite whose totals count a failure. */
  private failedSuite: string | undefined;

  constructor(private readonly add: AddTest) {}

  open(element: string, attributes: Attributes): void {
    const { onClose, ...outer } = this.scopes.at(-1) ?? {};
    this.scopes.push(this.enter(element, attributes, outer));
  }

  text(text: string): void {
    const { test, part } = this.scopes.at(-1) ?? {};
    if (part) test?.addText(part, text);
  }

  close(): void {
    this.scopes.pop()?.onClose?.();
  }

  /** Of a case that was cut short, only a failure is certain. */
  end(): void {
    for (const { test, onClose } of this.scopes.splice(0).reverse()) {
      if (!test || test.status === 'failed') onClose?.();
    }
    if (this.failedSuite !== undefined && !this.hasFailedCase)
      this.add(unnamedFailure(this.failedSuite || 'test run'));
  }

  private enter(element: string, attributes: Attributes, outer: Scope): Scope {
    if (element === 'testsuites' || element === 'testsuite') {
      this.isReport = true;
      this.release(outer.suite);
      // CTest's name for a suite that has none.
      const name = attributes.name === '(empty)' ? undefined : attributes.name?.slice(0, MAX_SUITE_LENGTH);
      const suite = { name: name ?? outer.suite?.name ?? '', cases: 0 };
      if (Number(attributes.failures) > 0 || Number(attributes.errors) > 0) this.failedSuite = suite.name;
      return { suite, onClose: () => this.release(suite) };
    }
    if (element === 'testcase') {
      this.isReport = true;
      return this.enterCase(attributes, outer.suite);
    }
    if (outer.part) outer.test?.separateOutput();
    if (outer.part || !TestCase.isPart(element)) return outer;

    // A failure outside any case, such as in the suite's set-up, must not go unlisted.
    const isStray = !outer.test && outer.suite && (element === 'failure' || element === 'error');
    const scope = isStray ? this.enterCase({ name: outer.suite.name }, outer.suite) : outer;
    const test = scope.test ?? (element === 'skipped' ? undefined : outer.suite?.first);
    test?.openPart(element, attributes);
    return { ...scope, test, part: element };
  }

  private enterCase(attributes: Attributes, suite: Suite | undefined): Scope {
    this.release(suite);
    const test = new TestCase(attributes, suite?.name ?? '');
    const onClose = (): void => {
      this.hasFailedCase ||= test.hasEverFailed;
      if (suite && ++suite.cases === 1) suite.first = test;
      else this.add(test.result());
    };
    return { suite, test, onClose };
  }

  private release(suite: Suite | undefined): void {
    if (!suite?.first) return;
    this.add(suite.first.result());
    suite.first = undefined;
  }
}
