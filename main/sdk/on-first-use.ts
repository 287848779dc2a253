/** Stands for a plain object that is made only when something first looks into it. It cannot be changed. */
export function onFirstUse<Value extends object>(make: () => Value): Readonly<Value> {
  let made: Value | undefined;
  const value = (): Value => (made ??= make());
  return new Proxy({} as Value, {
    get: (_, key) => Reflect.get(value(), key),
    has: (_, key) => Reflect.has(value(), key),
    ownKeys: () => Reflect.ownKeys(value()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(value(), key),
    set: () => false,
  });
}
