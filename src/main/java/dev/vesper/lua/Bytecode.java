package dev.vesper.lua;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The class file of one {@link Translation}, while its one method is being written. */
final class Bytecode extends MethodVisitor implements Opcodes {
  /** The local variables. After them comes a double for each register. */
  static final int INSTRUCTIONS = 1;

  static final int FRAME = 2;
  static final int VERDICT = 3;
  static final int CALLEE = 4;
  static final int BODY = 5;
  private static final int NUMBERS = 6;

  /** The JVM never compiles a longer method. */
  private static final int LONGEST = 8000;

  private static final String FRAME_CLASS = Type.getInternalName(Frame.class);

  private final ClassWriter file = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  private final Map<Class<?>, Method[]> methods = new HashMap<>();

  Bytecode() {
    super(ASM9);
    String parent = Type.getInternalName(Translation.class);
    file.visit(V17, ACC_FINAL, parent.concat("$Of"), null, parent, null);
    MethodVisitor constructor = file.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, parent, "<init>", "()V", false);
    constructor.visitInsn(RETURN);
    constructor.visitMaxs(0, 0);
    String run = Type.getMethodDescriptor(method(Translation.class, "run"));
    mv = file.visitMethod(0, "run", run, null, null);
  }

  /** Null if it is too long to be of use. */
  byte @Nullable [] finish() {
    Label end = new Label();
    visitLabel(end);
    answer(false);
    visitMaxs(0, 0);
    return end.getOffset() < LONGEST - 2 ? file.toByteArray() : null;
  }

  /** Calls a method of {@link Instructions} with the frame and these operands. */
  void call(String instruction, int... operands) {
    beginCall(operands);
    invoke(Instructions.class, instruction);
  }

  void beginCall(int... operands) {
    visitVarInsn(ALOAD, INSTRUCTIONS);
    visitVarInsn(ALOAD, FRAME);
    push(operands);
  }

  /** Calls a method of the frame. */
  void ask(String question, int operand) {
    visitVarInsn(ALOAD, FRAME);
    push(operand);
    invoke(Frame.class, question);
  }

  void getPc() {
    visitVarInsn(ALOAD, FRAME);
    visitFieldInsn(GETFIELD, FRAME_CLASS, "pc", "I");
  }

  void setPc(int pc) {
    visitVarInsn(ALOAD, FRAME);
    push(pc);
    visitFieldInsn(PUTFIELD, FRAME_CLASS, "pc", "I");
  }

  void loadCopy(int register) {
    visitVarInsn(DLOAD, NUMBERS + 2 * register);
  }

  void storeCopy(int register) {
    visitVarInsn(DSTORE, NUMBERS + 2 * register);
  }

  /** Takes the number on the JVM's stack as a register's new value. */
  void setNumber(int register) {
    storeCopy(register);
    if (register >= KnownNumbers.REGISTERS) {
      saveCopy(register);
    }
  }

  /** Brings a set of registers up to date with their copies. */
  void save(long registers) {
    for (long left = registers; left != 0; left &= left - 1) {
      saveCopy(Long.numberOfTrailingZeros(left));
    }
  }

  private void saveCopy(int register) {
    visitVarInsn(ALOAD, FRAME);
    push(register);
    loadCopy(register);
    invoke(Frame.class, "setNumber");
  }

  void answer(boolean interpreterGoesOn) {
    push(interpreterGoesOn ? 1 : 0);
    visitInsn(IRETURN);
  }

  void push(int... values) {
    for (int value : values) {
      if (value >= -1 && value <= 5) {
        visitInsn(ICONST_0 + value);
      } else {
        visitLdcInsn(value);
      }
    }
  }

  /** The name must not be overloaded. */
  void invoke(Class<?> owner, String name) {
    Method method = method(owner, name);
    int onInstance = owner.isInterface() ? INVOKEINTERFACE : INVOKEVIRTUAL;
    visitMethodInsn(
        Modifier.isStatic(method.getModifiers()) ? INVOKESTATIC : onInstance,
        Type.getInternalName(owner),
        name,
        Type.getMethodDescriptor(method),
        owner.isInterface());
  }

  private Method method(Class<?> owner, String name) {
    for (Method method : methods.computeIfAbsent(owner, Class::getDeclaredMethods)) {
      if (method.getName().equals(name)) {
        return method;
      }
    }
    throw new IllegalStateException(owner + " has no method " + name);
  }
}
