// Prints a portable generated program as Scala 2.11. Scala has no lazy parameters: a by-name one is
// copied to a `lazy val`, as its programmers do.
export const PRELUDE = `
class Failure(message: String) extends RuntimeException(message)
object Prelude {
  val attempts = scala.collection.mutable.Map[Int, Int]()
  var postponed = Vector[() => Int]()
  def t(id: Int, value: Int): Int = { println("t" + id + " " + value); value }
  def flaky(id: Int, failures: Int, value: Int): Int = {
    attempts(id) = attempts.getOrElse(id, 0) + 1
    if (attempts(id) <= failures) throw new Failure("f" + id)
    value
  }
  def orElse(value: () => Int, fallback: () => Int): Int = try value() catch { case _: Failure => fallback() }
  def show(value: () => Int): Unit = println(try "= " + value() catch { case e: Failure => "! " + e.getMessage })
  def later(value: () => Int): Unit = postponed :+= value
  def run(program: () => Int): Unit = {
    attempts.clear()
    postponed = Vector()
    show(program)
    postponed.foreach(show)
  }
}
`;

const KEYWORDS = { value: "val", lazy: "lazy val", byName: "def" };
const list = (args) => args.map(expression).join(", ");
const parameters = (all) =>
  all.map(({ name, mode }) => `${name}_ : ${mode === "value" ? "" : "=> "}Int`).join(", ");
const copies = (all) =>
  all.map(({ name, mode }) => `${KEYWORDS[mode]} ${name}: Int = ${name}_ ;`).join("\n");

function expression(node) {
  switch (node.op) {
    case "number":
      return String(node.value);
    case "read":
      return node.name;
    case "invoke":
      return `${node.name}()`;
    case "trace":
      return `t(${node.id}, ${expression(node.value)})`;
    case "add":
      return `((${expression(node.left)} + ${expression(node.right)}) % 1000)`;
    case "if":
      return `(if (${expression(node.test)} % 2 != 0) ${expression(node.odd)} else ${expression(node.even)})`;
    case "flaky":
      return `flaky(${node.id}, ${node.failures}, ${expression(node.value)})`;
    case "try":
      return `orElse(() => ${expression(node.value)}, () => ${expression(node.fallback)})`;
    case "assign":
      return `({ ${node.name} = ${expression(node.value)}; ${node.name} })`;
    case "field":
      return `${node.target}.${node.name}`;
    case "method":
      return `${node.target}.${node.name}(${list(node.args)})`;
    case "call":
      return `${node.name}(${list(node.args)})`;
  }
}

const definition = (name, own, body) =>
  `def ${name}(${parameters(own)}): Int = {\n${copies(own)}\n${block(body)}\n}`;

function member({ name, mode, parameters: own, body, overrides }) {
  return (
    (overrides ? "override " : "") +
    (own ? definition(name, own, body) : `${KEYWORDS[mode]} ${name}: Int = ${expression(body)}`)
  );
}

function statement(node) {
  const { name } = node;
  switch (node.op) {
    case "const":
      return `${KEYWORDS[node.mode]} ${name}: Int = ${expression(node.value)}`;
    case "let":
      return `var ${name}: Int = ${expression(node.value)}`;
    case "closure":
      return `val ${name} = () => ${expression(node.value)}`;
    case "function":
      return definition(name, node.parameters, node.body);
    case "class": {
      const base = node.base ? ` extends ${node.base}(${list(node.superArgs)})` : "";
      return `class ${name}(${parameters(node.parameters)})${base} {\n${copies(node.parameters)}\n${node.members.map(member).join(";\n")}\n}`;
    }
    case "new":
      return `val ${name} = new ${node.of}(${list(node.args)})`;
    case "loop":
      return `for (n <- 0 until ${node.count}) show(() => {\n${block(node.body)}\n})`;
    default:
      return `${node.op === "print" ? "show" : "later"}(() => ${expression(node.value)})`;
  }
}

const block = ({ statements, result }) =>
  [...statements.map(statement), expression(result)].join(";\n");

export function toScala(name, program) {
  return `object ${name} {\nimport Prelude._\ndef main(args: Array[String]): Unit = run(() => {\n${block(program)}\n})\n}\n`;
}
