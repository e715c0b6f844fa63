/** A cache for values that every frame of a study would otherwise work out again. It starts afresh when full. */
export function smallCache<Value>(capacity = 64): (key: string, compute: () => Value) => Value {
  const values = new Map<string, Value>()
  return (key, compute) => {
    let value = values.get(key)
    if (value === undefined) {
      if (values.size >= capacity) values.clear()
      values.set(key, (value = compute()))
    }
    return value
  }
}
