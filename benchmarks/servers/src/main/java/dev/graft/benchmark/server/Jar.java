package dev.graft.benchmark.server;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarInputStream;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** A jar in the making. Guest classes go by name, since the harness lacks what they link to. */
final class Jar {
    static final String GUESTS = "dev.graft.benchmark.guest.";

    private final Manifest manifest;
    private final Map<String, byte[]> entries = new LinkedHashMap<>();

    Jar() {
        manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    }

    Jar(Path original) throws IOException {
        try (JarInputStream in = new JarInputStream(Files.newInputStream(original))) {
            manifest = in.getManifest();
            for (JarEntry entry = in.getNextJarEntry(); entry != null; entry = in.getNextJarEntry()) {
                entries.put(entry.getName(), in.readAllBytes());
            }
        }
    }

    static Jar bundle(String name, String imports) {
        return new Jar()
                .header("Bundle-ManifestVersion", "2")
                .header("Bundle-SymbolicName", name)
                .header("Bundle-Version", "1")
                .header("Import-Package", imports)
                .header("Graft-Swap", "overlap");
    }

    Jar header(String name, String value) {
        manifest.getMainAttributes().putValue(name, value);
        return this;
    }

    Jar activator(String name) throws IOException {
        return header("Bundle-Activator", GUESTS + name).guest(name);
    }

    /** Adds a class with its nested classes. */
    Jar guest(String name) throws IOException {
        String folder = GUESTS.replace('.', '/');
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(Build.CLASSES.resolve(folder), name + "{,$*}.class")) {
            for (Path file : files) {
                entries.put(folder + file.getFileName(), Files.readAllBytes(file));
            }
        }
        return this;
    }

    Jar entry(String path, byte[] content) {
        entries.put(path, content);
        return this;
    }

    byte[] bytes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream out = new JarOutputStream(bytes, manifest)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                out.putNextEntry(new JarEntry(entry.getKey()));
                out.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }
}
