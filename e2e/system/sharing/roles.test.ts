import { expect, test } from 'vitest';
import { allows, roles } from '../../../main/model/roles.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';

const SHUTDOWN = 'POST /farm/shutdown';

const farm = await (await sharedFarm()).start('web: { anonymous: false }');
const { paths } = await farm.client.get('/openapi.json');
const routes = Object.entries(paths).flatMap(([path, operations]) =>
  Object.entries(operations).map(([method, operation]) => ({
    name: `${method.toUpperCase()} ${path}`,
    needs: operation['x-role'],
  })),
);

/** Names that nothing has, and a body that is not JSON, keep most routes from doing more than admit the caller. */
async function statusOf(route: string, token?: string): Promise<number> {
  const [method, path] = route.split(' ');
  const response = await fetch(`${farm.url}/api/v1${path.replace(/\{\w+\}/g, '999999')}`, {
    method,
    headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
    body: method === 'GET' ? undefined : '{',
  });
  await response.body?.cancel();
  return response.status;
}

/** Gives the routes whose answer is not the one for this role. */
async function walk(role, deniedStatus: number, token?: string): Promise<string[]> {
  const wrong = [];
  for (const { name, needs } of routes) {
    const isAllowed = role !== undefined && allows(role, needs);
    if (isAllowed && name === SHUTDOWN) continue;
    const status = await statusOf(name, token);
    if (isAllowed ? [401, 403, 500].includes(status) : status !== deniedStatus)
      wrong.push(`${name}: ${status}`);
  }
  return wrong;
}

test('every route names a role, and one that suits it', () => {
  const needing = (role) => routes.filter(({ needs }) => needs === role).map(({ name }) => name);
  expect(roles.flatMap(needing)).toHaveLength(routes.length);
  expect(roles.map((role) => needing(role).length)).not.toContain(0);
  expect(needing('view').filter((name) => !/^GET | \/(me\/|sign-in-links)/.test(name))).toEqual([]);

  const ofTheMaster =
    / \/(config|secrets|users|audit|storage|ssh-hosts|farm\/)|^(POST|DELETE) \/(workers|projects)/;
  expect(routes.filter(({ name, needs }) => ofTheMaster.test(name) && needs !== 'admin')).toEqual([]);
});

test('with no role, every route answers 401', async () => {
  expect(await walk(undefined, 401)).toEqual([]);
  expect(await walk(undefined, 401, 'hrt_wrong')).toEqual([]);
});

test('with anonymous viewing, only what a viewer may do is open', async () => {
  await farm.reconfigure('web: { anonymous: true }');
  expect(await walk('view', 401)).toEqual([]);
  expect(await statusOf('GET /farm', 'hrt_wrong')).toBe(401);
});

test.each(roles)('the role %s opens its routes and those of lesser roles, and no other', async (role) => {
  const { token } = await farm.addUser(`has-${role}`, role);
  expect(await walk(role, 403, token)).toEqual([]);
});

test('an administrator who is not the owner may end the master', async () => {
  expect(await statusOf(SHUTDOWN, (await farm.addUser('last', 'admin')).token)).toBe(200);
});
