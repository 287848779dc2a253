import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context, Handler } from 'hono';
import { UserError } from '../../errors/user-error.ts';
import { worst } from '../../model/result.ts';
import { verdictOfBuilder } from '../../status/builder-status.ts';
import type { Store } from '../../store/store.ts';
import { buildersCalled, chosenBranches } from '../build-choice.ts';
import type { Presenter } from '../views/presenter.ts';
import { BADGE_FACES, type BadgeFace, faceOf } from './badge-faces.ts';
import { fitForXml } from './xml.ts';

interface Deps {
  readonly store: Pick<Store, 'refs' | 'verdicts'>;
  readonly presenter: Presenter;
  readonly pagesFolder: string;
}

const STYLES = ['flat', 'flat-square', 'plastic', 'for-the-badge'] as const;
const MAX_LABEL = 100;

/** Other sites may show a badge, and neither they nor the forges' proxies for images may keep it. */
const HEADERS = { 'cache-control': 'no-cache, max-age=0', 'cross-origin-resource-policy': 'cross-origin' };

/** A matrix's badge shows the worst of its builders. */
function faceFor({ store, presenter }: Deps, context: Context): BadgeFace {
  const filter = chosenBranches(context, presenter);
  const results = buildersCalled(presenter.definitions, context.req.param('name') ?? '').flatMap(
    (builder) => verdictOfBuilder(store, builder, filter)?.result ?? [],
  );
  return faceOf(results.length > 0 ? results.reduce(worst) : undefined);
}

export function svgBadge(deps: Deps): Handler {
  return async (context) => {
    const { makeBadge } = await import('badge-maker');
    const { label = context.req.param('name') ?? '', style: wanted = 'flat' } = context.req.query();
    const style = STYLES.find((each) => each === wanted);
    if (!style) throw new UserError('invalid', `"style" should be one of ${STYLES.join(', ')}.`);
    if (label.length > MAX_LABEL) throw new UserError('invalid', `"label" has over ${MAX_LABEL} characters.`);
    const badge = makeBadge({ ...BADGE_FACES[faceFor(deps, context)], label: fitForXml(label), style });
    return context.body(badge, 200, { ...HEADERS, 'content-type': 'image/svg+xml; charset=utf-8' });
  };
}

export function pngBadge(deps: Deps): Handler {
  return async (context) => {
    const image = await readFile(join(deps.pagesFolder, 'badges', `${faceFor(deps, context)}.png`));
    return context.body(image, 200, { ...HEADERS, 'content-type': 'image/png' });
  };
}
