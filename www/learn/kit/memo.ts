/** A least-recently-used cache, keyed by the JSON of a recipe. */
export class Memo<Value> {
  private readonly kept = new Map<string, Value>();

  constructor(private readonly most: number) {}

  get(recipe: unknown, make: () => Value): Value {
    const key = JSON.stringify(recipe);
    const value = this.kept.get(key) ?? make();
    this.kept.delete(key);
    this.kept.set(key, value);
    for (const old of [...this.kept.keys()].slice(0, -this.most)) this.kept.delete(old);
    return value;
  }
}
