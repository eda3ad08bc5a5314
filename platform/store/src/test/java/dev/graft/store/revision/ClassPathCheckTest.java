package dev.graft.store.revision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassPathCheckTest {
    private static final String PLUGIN = "Bundle-Activator";

    private final Map<String, byte[]> entries = new LinkedHashMap<>();
    private final Map<String, String> headers =
            new HashMap<>(Map.of("Manifest-Version", "1.0", "Bundle-SymbolicName", "shop"));

    @TempDir
    Path folder;

    /** Returns the beginning of a class whose constant pool names others, with a long constant between them. */
    private static byte[] compiled(int java, String... named) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeLong(0xCAFEBABE00000000L + 44 + java);
        out.writeShort(named.length * 4 + 1);
        for (int i = 0; i < named.length; i++) {
            out.writeByte(5);
            out.writeLong(7);
            out.writeByte(1);
            out.writeUTF(named[i]);
            out.writeByte(7);
            out.writeShort(i * 4 + 3);
        }
        return bytes.toByteArray();
    }

    private static byte[] zip(Map<String, String> headers, Map<String, byte[]> entries) throws IOException {
        Manifest manifest = new Manifest();
        headers.forEach(manifest.getMainAttributes()::putValue);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream out = new JarOutputStream(bytes, manifest)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                out.putNextEntry(new JarEntry(entry.getKey()));
                out.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }

    private InputFile inspect(String name) throws IOException {
        return InputFile.jar(Files.write(folder.resolve(name), zip(headers, entries)), "it", sha -> null);
    }

    private String problem() throws IOException {
        return inspect("shop.jar").problem();
    }

    @Test
    void letsALibraryHaveAFewClassesForALaterJavaButNotMost() throws IOException {
        entries.put("a/A.class", compiled(17, "a/Later"));
        entries.put("a/Later.class", compiled(99));
        assertThat(problem()).isEmpty();
        entries.put("a/More.class", compiled(99));
        assertThat(problem()).startsWith("it needs Java 99 for a/Later.class");
    }

    @Test
    void refusesAPluginsClassForALaterJavaOnlyIfItIsNamedOrDeclared() throws IOException {
        headers.put(PLUGIN, "a.A");
        entries.put("a/A.class", compiled(17));
        entries.put("a/Later.class", compiled(99));
        assertThat(problem()).isEmpty();
        entries.put("OSGI-INF/later.xml", "<implementation class='a.Later'/>".getBytes(UTF_8));
        assertThat(problem()).contains("needs Java 99 for a/Later.class");
        entries.remove("OSGI-INF/later.xml");
        entries.put("a/A.class", compiled(17, "java/lang/Object", "a/Later"));
        assertThat(problem()).contains("needs Java 99 for a/Later.class");
    }

    @Test
    void refusesAnEmbeddedJarForALaterJavaOnlyIfItIsNeeded() throws IOException {
        headers.put("Bundle-ClassPath", ".,lib/words.jar");
        entries.put("lib/words.jar", zip(Map.of(), Map.of("util/Words.class", compiled(99))));
        entries.put("a/A.class", compiled(17));
        assertThat(problem()).isEmpty();
        entries.put("a/A.class", compiled(17, "util/Words"));
        assertThat(problem()).contains("needs Java 99 for util/Words.class in lib/words.jar");
    }

    @Test
    void refusesAnAbsentEmbeddedJarOnlyIfNothingElseGivesAClassThatIsNamed() throws IOException {
        headers.put("Bundle-ClassPath", "., lib/words.jar");
        headers.put("Import-Package", "x;y;version=\"[1,2)\"");
        entries.put("a/A.class", compiled(17, "java/lang/Object", "a/A", "y/Imported", "[Lutil/Words;"));
        assertThat(problem()).isEmpty();
        entries.put("a/B.class", compiled(17, "util/Words"));
        assertThat(problem())
                .isEqualTo(
                        "it lacks lib/words.jar of its Bundle-ClassPath, and nothing else gives it the class util.Words");
        headers.put("DynamicImport-Package", "util.*");
        assertThat(problem()).isEmpty();
    }

    @Test
    void namesAPlainJarForItsFileIfItsOnlyNoteIsOfAShadedLibrary() throws IOException {
        headers.remove("Bundle-SymbolicName");
        entries.put(
                "META-INF/maven/org.net/net/pom.properties",
                "groupId=org.net\nartifactId=net\nversion=3.9".getBytes(UTF_8));
        assertThat(inspect("queue-clients-4.4.0.jar").plugin()).hasToString("queue-clients 4.4.0");
        for (String own : List.of("net-3.9.jar", "renamed.jar", "renamed-3.9.jar")) {
            assertThat(inspect(own).plugin()).hasToString("org.net.net 3.9.0");
        }
    }
}
