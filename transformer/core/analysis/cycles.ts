/** The strongly connected components of a graph, by Tarjan's algorithm, found as they are asked for. */
export function componentFinder(
  successorsOf: (key: string) => readonly string[],
): (key: string) => ReadonlySet<string> {
  const components = new Map<string, Set<string>>();
  const order = new Map<string, number>();
  const open: string[] = [];
  const enter = (key: string): { key: string; low: number; rest: string[] } => {
    order.set(key, order.size);
    open.push(key);
    return { key, low: order.get(key)!, rest: [...successorsOf(key)] };
  };
  return (start) => {
    const path = order.has(start) ? [] : [enter(start)];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.rest.pop();
      if (next === undefined) {
        path.pop();
        if (top.low < order.get(top.key)!) path.at(-1)!.low = Math.min(path.at(-1)!.low, top.low);
        else {
          const component = new Set(open.splice(open.lastIndexOf(top.key)));
          for (const key of component) components.set(key, component);
        }
      } else if (!order.has(next)) path.push(enter(next));
      else if (!components.has(next)) top.low = Math.min(top.low, order.get(next)!);
    }
    return components.get(start)!;
  };
}
