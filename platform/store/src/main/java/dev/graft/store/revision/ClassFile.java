package dev.graft.store.revision;

import static java.util.stream.Collectors.toSet;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UTFDataFormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the checks need of a compiled class.
 *
 * @param name with slashes, as in a jar
 * @param java the release that it was compiled for
 */
record ClassFile(String name, int java) {
    private static final int VERSION_OFFSET = 44;
    private static final int UTF8 = 1;
    private static final int CLASS = 7;

    /** Reads an entry's first eight bytes. It gives nothing for one that is no class, or is only loaded by later Javas. */
    static Optional<ClassFile> of(String entry, byte[] head) {
        return entry.endsWith(".class")
                        && !entry.startsWith("META-INF/")
                        && !entry.endsWith("module-info.class")
                        && head.length == 8
                ? Optional.of(new ClassFile(
                        entry.substring(0, entry.length() - ".class".length()),
                        ByteBuffer.wrap(head).getChar(6) - VERSION_OFFSET))
                : Optional.empty();
    }

    boolean isTooNew() {
        return java > Runtime.version().feature();
    }

    /** Returns the classes that a class's code names, from its constant pool. It stops where that is malformed. */
    static Set<String> references(InputStream content) throws IOException {
        Map<Integer, String> texts = new HashMap<>();
        List<Integer> classes = new ArrayList<>();
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(content))) {
            in.skipNBytes(8);
            int count = in.readUnsignedShort();
            for (int index = 1; index < count; index++) {
                int tag = in.readUnsignedByte();
                // The other tags and their sizes are in section 4.4 of the JVM's specification.
                switch (tag) {
                    case UTF8 -> texts.put(index, in.readUTF());
                    case CLASS -> classes.add(in.readUnsignedShort());
                    case 8, 16, 19, 20 -> in.skipNBytes(2);
                    case 15 -> in.skipNBytes(3);
                    case 5, 6 -> {
                        in.skipNBytes(8);
                        index++;
                    }
                    default -> in.skipNBytes(4);
                }
            }
        } catch (EOFException | UTFDataFormatException leftToTheClassLoader) {
            // What was read until then still counts.
        }
        return classes.stream()
                .map(index -> texts.getOrDefault(index, "["))
                .filter(name -> !name.startsWith("["))
                .collect(toSet());
    }
}
