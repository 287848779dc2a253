import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type * as problem from '../../main/model/problem.ts';
import type { FarmView } from '../../main/model/views/farm/farm.ts';
import { VIEWS } from '../activity/views.ts';
import { ICON } from '../api/base.ts';
import { useFarm, useList } from '../api/queries.ts';
import type { Destination } from '../palette/destination.ts';
import { Navigator } from '../palette/navigator.tsx';
import { Line } from '../ui/text.tsx';
import { useMay } from '../users/me.tsx';
import { WhoAmI } from '../users/who-am-i.tsx';
import { FarmState } from './farm-state.tsx';
import { ALL_SCREENS, FARM_SCREENS, PROJECTS, WORK_SCREENS } from './screens.ts';

const PROBLEMS_COUNTED_BY_CAUSE: typeof problem.PROBLEMS_COUNTED_BY_CAUSE = 100;

export function Sidebar(): ReactNode {
  const farm = useFarm().data;
  const builders = useList('builders').data ?? [];
  const workers = useList('workers').data ?? [];
  const queued = builders.reduce((sum, builder) => sum + builder.queued, 0);
  const ready = workers.filter(({ state }) => ['online', 'standby', 'starting'].includes(state)).length;
  const counts: Record<string, number | string> = {
    '/builders': builders.length,
    '/problems': farm ? countCauses(farm) : 0,
    '/queue': queued,
    '/workers': workers.length && `${ready}/${workers.length}`,
  };
  const may = useMay();
  const isOpen = ({ needs = 'view' }: Destination): boolean => may(needs);
  const linkTo = (screen: Destination): ReactNode => (
    <ScreenLink key={screen.href} {...screen} count={counts[screen.href]} />
  );

  return (
    <aside className="flex w-48 shrink-0 flex-col border-r bg-canvas wide:w-54">
      <div className="flex h-12 shrink-0 items-center gap-2 px-4">
        <img src={ICON} alt="" width={22} height={22} />
        <Line text={farm?.project.name ?? 'Headrace'} className="font-semibold" />
      </div>
      <Navigator screens={ALL_SCREENS.filter(isOpen)} />
      <nav aria-label="Screens" className="flex flex-1 flex-col gap-px overflow-y-auto px-2 py-1">
        {[PROJECTS, VIEWS[0], ...WORK_SCREENS.filter(isOpen)].map(linkTo)}
        <div className="mt-4 mb-1 short:mt-1.5 short:mb-0 px-2.5 text-xs font-medium text-muted">Farm</div>
        {FARM_SCREENS.filter(isOpen).map(linkTo)}
      </nav>
      {farm && <FarmState farm={farm} builders={builders} />}
      <WhoAmI />
    </aside>
  );
}

/** Counts causes and not problems, so that the number matches the rows of the Problems screen. */
function countCauses({ openProblems, openCauses }: FarmView): number | string {
  return openProblems > PROBLEMS_COUNTED_BY_CAUSE ? `${openCauses}+` : openCauses;
}

interface ScreenLinkProps extends Destination {
  /** A count beside the link. Zero is not shown. */
  count?: number | string;
}

function ScreenLink({ href, icon: Icon, name, count = 0 }: ScreenLinkProps): ReactNode {
  const [location] = useLocation();
  const [path] = href.split('?');
  const place = location.replace(/^\/repositories\//, `${PROJECTS.href}/`);
  const current = place === path || place.startsWith(`${path}/`);
  return (
    <Link
      href={href}
      aria-current={current ? 'page' : undefined}
      className={clsx(
        'flex h-7.5 short:h-6.5 shrink-0 items-center gap-2.5 rounded-md px-2.5 font-medium',
        current ? 'bg-line text-ink' : 'text-muted hover:bg-hover hover:text-ink',
      )}
    >
      <Icon size={15} />
      {name}
      {count !== 0 && <span className="ml-auto text-xs text-muted tabular-nums">{count}</span>}
    </Link>
  );
}
