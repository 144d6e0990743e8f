package dev.vesper.build;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.V11;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A step of the build: {@code Prelink JAR...} writes out the code that the JVM would generate for
 * each lambda and each "+" of strings. Generating it is a quarter of a server's start.
 */
final class Prelink {
  /** What every start loads. */
  private static final List<String> PACKAGES =
      List.of("dev/vesper", "io/vertx/core", "ch/qos/logback");

  private static final Type OBJECT = Type.getType(Object.class);
  private static final Type BUILDER = Type.getType(StringBuilder.class);
  private static final Method CONSTRUCTOR = Method.getMethod("void <init>()");

  private final Map<String, ClassNode> classes = new HashMap<>();
  private final Set<ClassNode> changed = new LinkedHashSet<>();

  private Prelink() {}

  public static void main(String[] jars) throws IOException {
    for (String jar : jars) {
      try (FileSystem files = FileSystems.newFileSystem(Path.of(jar))) {
        new Prelink().rewrite(files);
      }
    }
  }

  private void rewrite(FileSystem jar) throws IOException {
    for (Path folder : PACKAGES.stream().map(jar::getPath).filter(Files::exists).toList()) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.filter(each -> each.toString().endsWith(".class")).toList()) {
          ClassNode type = new ClassNode();
          new ClassReader(Files.readAllBytes(file)).accept(type, 0);
          classes.put(type.name, type);
        }
      }
    }
    // Only since Java 11 can a class call another's private methods.
    classes.values().stream().filter(type -> (type.version & 0xffff) >= V11).forEach(this::link);
    for (ClassNode type : changed) {
      ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
      type.accept(writer);
      Files.write(jar.getPath(type.name + ".class"), writer.toByteArray());
    }
  }

  /** Each call that is put in has the descriptor of the one it replaces, so the frames hold. */
  private void link(ClassNode host) {
    int count = 0;
    for (MethodNode method : List.copyOf(host.methods)) {
      for (AbstractInsnNode instruction : method.instructions.toArray()) {
        if (!(instruction instanceof InvokeDynamicInsnNode site)) {
          continue;
        }
        String bootstrap = site.bsm.getName();
        if (bootstrap.equals("metafactory")) {
          method.instructions.set(site, lambda(host, host.name + "$$Lambda" + count++, site));
          changed.add(host);
        } else if (bootstrap.equals("makeConcatWithConstants") && site.bsmArgs.length == 1) {
          method.instructions.set(site, concatenation(host, "concat$" + count++, site));
          changed.add(host);
        }
      }
    }
  }

  private MethodInsnNode lambda(ClassNode host, String name, InvokeDynamicInsnNode site) {
    ClassNode nest = host.nestHostClass == null ? host : classes.get(host.nestHostClass);
    ClassNode lambda = new ClassNode();
    String[] interfaces = {Type.getReturnType(site.desc).getInternalName()};
    int access = ACC_FINAL | ACC_SUPER | ACC_SYNTHETIC;
    lambda.visit(host.version, access, name, null, OBJECT.getInternalName(), interfaces);
    lambda.visitNestHost(nest.name);
    nest.visitNestMember(name);
    addFactory(lambda, site);
    addCall(lambda, site);
    changed.addAll(List.of(nest, lambda));
    return new MethodInsnNode(INVOKESTATIC, name, "of", site.desc);
  }

  /** As in the JVM, a lambda that captures nothing is made once. */
  private static void addFactory(ClassNode lambda, InvokeDynamicInsnNode site) {
    Type self = Type.getObjectType(lambda.name);
    Type[] captured = Type.getArgumentTypes(site.desc);
    Method constructor = new Method("<init>", Type.VOID_TYPE, captured);
    GeneratorAdapter code = method(lambda, ACC_PRIVATE, "<init>", constructor.getDescriptor());
    code.loadThis();
    code.invokeConstructor(OBJECT, CONSTRUCTOR);
    for (int i = 0; i < captured.length; i++) {
      lambda.visitField(ACC_PRIVATE | ACC_FINAL, "v" + i, captured[i].getDescriptor(), null, null);
      code.loadThis();
      code.loadArg(i);
      code.putField(self, "v" + i, captured[i]);
    }
    code.returnValue();

    GeneratorAdapter factory = method(lambda, ACC_STATIC, "of", site.desc);
    code = captured.length > 0 ? factory : method(lambda, ACC_STATIC, "<clinit>", "()V");
    code.newInstance(self);
    code.dup();
    code.loadArgs();
    code.invokeConstructor(self, constructor);
    if (captured.length == 0) {
      int constant = ACC_PRIVATE | ACC_STATIC | ACC_FINAL;
      lambda.visitField(constant, "ONLY", self.getDescriptor(), null, null);
      code.putStatic(self, "ONLY", self);
      code.returnValue();
      factory.getStatic(self, "ONLY", self);
    }
    factory.returnValue();
  }

  private static void addCall(ClassNode lambda, InvokeDynamicInsnNode site) {
    Type erased = (Type) site.bsmArgs[0];
    Handle target = (Handle) site.bsmArgs[1];
    Type exact = (Type) site.bsmArgs[2];
    GeneratorAdapter code = method(lambda, ACC_PUBLIC, site.name, erased.getDescriptor());

    Type owner = Type.getObjectType(target.getOwner());
    List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(target.getDesc())));
    Type result = Type.getReturnType(target.getDesc());
    int opcode = INVOKESTATIC;
    if (target.getTag() == H_NEWINVOKESPECIAL) {
      code.newInstance(owner);
      code.dup();
      result = owner;
      opcode = INVOKESPECIAL;
    } else if (target.getTag() != H_INVOKESTATIC) {
      parameters.add(0, owner);
      opcode = target.isInterface() ? INVOKEINTERFACE : INVOKEVIRTUAL;
    }

    Type[] captured = Type.getArgumentTypes(site.desc);
    for (int i = 0; i < captured.length; i++) {
      code.loadThis();
      code.getField(Type.getObjectType(lambda.name), "v" + i, captured[i]);
      convert(code, captured[i], parameters.get(i));
    }
    Type[] given = exact.getArgumentTypes();
    for (int i = 0; i < given.length; i++) {
      code.loadArg(i);
      convert(code, erased.getArgumentTypes()[i], given[i]);
      convert(code, given[i], parameters.get(captured.length + i));
    }
    code.visitMethodInsn(
        opcode, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
    if (!erased.getReturnType().equals(Type.VOID_TYPE)) {
      convert(code, result, erased.getReturnType());
    }
    code.returnValue();
  }

  private static void convert(GeneratorAdapter code, Type from, Type to) {
    if (from.equals(to)) {
      return;
    }
    if (isPrimitive(from) && isPrimitive(to)) {
      code.cast(from, to);
    } else if (isPrimitive(from)) {
      code.valueOf(from);
    } else if (!isPrimitive(to)) {
      code.checkCast(to);
    } else if (from.equals(Type.getType(Character.class))) { // which is no Number
      code.unbox(Type.CHAR_TYPE);
      code.cast(Type.CHAR_TYPE, to);
    } else {
      code.unbox(to);
    }
  }

  private static MethodInsnNode concatenation(
      ClassNode host, String name, InvokeDynamicInsnNode site) {
    GeneratorAdapter code = method(host, ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, name, site.desc);
    code.newInstance(BUILDER);
    code.dup();
    code.invokeConstructor(BUILDER, CONSTRUCTOR);
    String[] texts = ((String) site.bsmArgs[0]).split("\1", -1); // which marks an argument
    Type[] arguments = Type.getArgumentTypes(site.desc);
    for (int i = 0; i < texts.length; i++) {
      if (!texts[i].isEmpty()) {
        code.push(texts[i]);
        append(code, Type.getType(String.class));
      }
      if (i < arguments.length) {
        code.loadArg(i);
        append(
            code,
            switch (arguments[i].getSort()) {
              case Type.BYTE, Type.SHORT -> Type.INT_TYPE;
              case Type.ARRAY, Type.OBJECT -> OBJECT;
              default -> arguments[i];
            });
      }
    }
    code.invokeVirtual(BUILDER, Method.getMethod("String toString()"));
    code.returnValue();
    boolean inInterface = (host.access & ACC_INTERFACE) != 0;
    return new MethodInsnNode(INVOKESTATIC, host.name, name, site.desc, inInterface);
  }

  private static void append(GeneratorAdapter code, Type type) {
    code.invokeVirtual(BUILDER, new Method("append", BUILDER, new Type[] {type}));
  }

  private static GeneratorAdapter method(ClassNode type, int access, String name, String desc) {
    return new GeneratorAdapter(access, new Method(name, desc), null, null, type);
  }

  private static boolean isPrimitive(Type type) {
    return type.getSort() < Type.ARRAY;
  }
}
