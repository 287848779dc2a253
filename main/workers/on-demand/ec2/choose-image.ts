import type { Image } from '@aws-sdk/client-ec2';
import { matchEach } from '../../../../agent/protocol/pattern-limit.ts';

/** The image whose location sorts last, or whose first group does if the pattern has one. 10 comes after 9. */
export async function chooseImage(images: readonly Image[], pattern = ''): Promise<string | undefined> {
  const fromTheStart = new RegExp(`^(?:${pattern})`);
  const candidates = await matchEach(
    pattern,
    images,
    ({ ImageId: id, ImageLocation: location = '', Name: name = '' }) => {
      const match = fromTheStart.exec(location) ?? fromTheStart.exec(name);
      return match ? [{ id, location, group: match[1] ?? '' }] : [];
    },
  );
  const { compare } = new Intl.Collator('en', { numeric: true });
  return candidates
    .flat()
    .sort((a, b) => compare(a.group, b.group) || compare(a.location, b.location))
    .at(-1)?.id;
}
