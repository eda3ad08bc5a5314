package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.osgi.Builder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** A real plugin jar, which bnd builds from one package of the fixtures. */
record Jar(String fixture, Map<String, String> headers, Map<String, byte[]> added) {
    private static final String FIXTURES = "dev.graft.fixtures.";
    private static final Map<String, Map<String, byte[]>> BUILT = new ConcurrentHashMap<>();

    static Jar of(String fixture, String version) {
        return new Jar(fixture, Map.of(), Map.of()).named(fixture).with("Bundle-Version", version);
    }

    /** Returns the bundle that knows nothing of Graft, but may run beside its old version. */
    static Jar plain(String version) {
        return of("plain", version).with("Graft-Swap", "overlap");
    }

    /** Returns a plugin that makes a mistake in some places; its activator lists both. */
    static Jar unruly(String deed, String places) {
        return of("unruly", "1.0.0").with("Deed", deed).with("Place", places);
    }

    Jar named(String name) {
        return with("Bundle-SymbolicName", name);
    }

    Jar with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Jar(fixture, more, added);
    }

    Jar holding(String entry, byte[] content) {
        Map<String, byte[]> more = new TreeMap<>(added);
        more.put(entry, content);
        return new Jar(fixture, headers, more);
    }

    /** Returns a library with no content but its headers. */
    static Jar empty(String name, String version) {
        return of("trace", version).named(name);
    }

    /** Returns the jar as a build without bnd would leave it. */
    Jar unbundled() {
        return with("Bundle-SymbolicName", "");
    }

    /** Adds a clause to the imports. */
    Jar importing(String clause) throws IOException {
        return with("Import-Package", manifest().getMainAttributes().getValue("Import-Package") + "," + clause);
    }

    byte[] bytes() throws IOException {
        return bytes((name, content) -> {});
    }

    /** Returns the jar, with each entry passed by the editor first. */
    byte[] bytes(BiConsumer<String, byte[]> editor) throws IOException {
        Map<String, byte[]> entries = new LinkedHashMap<>(BUILT.computeIfAbsent(fixture, Jar::build));
        ByteArrayOutputStream manifest = new ByteArrayOutputStream();
        manifest().write(manifest);
        entries.putAll(added);
        entries.put(JarFile.MANIFEST_NAME, manifest.toByteArray());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                byte[] content = entry.getValue().clone();
                editor.accept(entry.getKey(), content);
                ZipEntry next = new ZipEntry(entry.getKey());
                next.setTime(0);
                out.putNextEntry(next);
                out.write(content);
            }
        }
        return bytes.toByteArray();
    }

    private Manifest manifest() throws IOException {
        Manifest manifest = new Manifest(new ByteArrayInputStream(
                BUILT.computeIfAbsent(fixture, Jar::build).get(JarFile.MANIFEST_NAME)));
        new TreeMap<>(headers).forEach(manifest.getMainAttributes()::putValue);
        return manifest;
    }

    private static Map<String, byte[]> build(String fixture) {
        try (Builder bnd = new Builder()) {
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
                if (entry.matches(
                        ".*(test-classes|graft-api.*|api/target/classes|/osgi\\.(core|cmpn)-.*|slf4j-api.*)")) {
                    bnd.addClasspath(new File(entry));
                }
            }
            bnd.setProperty("-noimportjava", "true");
            bnd.setProperty("-privatepackage", FIXTURES + fixture + "," + FIXTURES + "trace");
            bnd.setProperty("Export-Package", FIXTURES + fixture + ".api;version=1.0.0;-noimport:=true");

            bnd.setProperty(
                    "Import-Package",
                    (fixture.equals("styles") ? FIXTURES + "shout.api;version=\"[1,2)\"," : "") + "*");
            if (Set.of("plain", "byhand", "loading", "unruly", "halting").contains(fixture)) {
                bnd.setProperty("Bundle-Activator", FIXTURES + fixture + ".Activator");
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            bnd.build().write(bytes);
            assertThat(bnd.getErrors()).isEmpty();
            Map<String, byte[]> entries = new LinkedHashMap<>();
            try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
                for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                    entries.put(entry.getName(), in.readAllBytes());
                }
            }
            return entries;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
