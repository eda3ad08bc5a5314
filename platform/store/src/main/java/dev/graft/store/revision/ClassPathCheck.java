package dev.graft.store.revision;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.osgi.framework.Constants;

/**
 * Refuses a jar whose classes cannot be loaded here. It judges what will be loaded: a few classes for a later Java that
 * nothing names, or an absent embedded jar that nothing needs, are common in libraries that work.
 */
final class ClassPathCheck {
    private static final int MOST_READ = 1 << 20;

    private final JarFile jar;
    private final Attributes headers;
    private final List<ClassFile> own;

    /** @param own the classes that lie in the jar itself */
    ClassPathCheck(JarFile jar, Attributes headers, List<ClassFile> own) {
        this.jar = jar;
        this.headers = headers;
        this.own = own;
    }

    /** @throws IOException with the words that follow the file's name */
    void run() throws IOException {
        List<ClassFile> tooNew = own.stream().filter(ClassFile::isTooNew).toList();
        if (tooNew.size() * 2 > own.size()) {
            throw needsLaterJava(tooNew.get(0), "");
        }
        Map<String, List<ClassFile>> embedded = new LinkedHashMap<>();
        List<String> absent = new ArrayList<>();
        for (String path : clauses(Constants.BUNDLE_CLASSPATH)
                .map(one -> one.replaceFirst("^\\.?/", ""))
                .filter(one -> one.endsWith(".jar"))
                .toList()) {
            JarEntry entry = jar.getJarEntry(path);
            if (entry == null) {
                absent.add(path);
            } else {
                embedded.put(path, classes(entry));
            }
        }
        // A library's classes are its users' to name, but a plugin's own are there to run.
        boolean plugin = !(Jars.header(headers, Constants.BUNDLE_ACTIVATOR) + Jars.header(headers, "Service-Component"))
                .isEmpty();
        if ((plugin && !tooNew.isEmpty())
                || !absent.isEmpty()
                || embedded.values().stream().anyMatch(ClassPathCheck::isAllTooNew)) {
            judge(named(), plugin ? tooNew : List.of(), embedded, absent);
        }
    }

    private void judge(
            Set<String> named, List<ClassFile> tooNew, Map<String, List<ClassFile>> embedded, List<String> absent)
            throws IOException {
        for (ClassFile one : tooNew) {
            if (named.contains(one.name())) {
                throw needsLaterJava(one, "");
            }
        }
        Set<String> present =
                own.stream().map(one -> folder(one.name())).collect(Collectors.toCollection(HashSet::new));
        for (Map.Entry<String, List<ClassFile>> library : embedded.entrySet()) {
            for (ClassFile one : isAllTooNew(library.getValue()) ? library.getValue() : List.<ClassFile>of()) {
                if (named.contains(one.name())) {
                    throw needsLaterJava(one, " in " + library.getKey());
                }
            }
            library.getValue().forEach(one -> present.add(folder(one.name())));
        }
        // What other bundles give it whole cannot be told here.
        if (!absent.isEmpty()
                && Jars.header(headers, Constants.REQUIRE_BUNDLE).isEmpty()
                && Jars.header(headers, Constants.FRAGMENT_HOST).isEmpty()) {
            List<String> imports = Stream.concat(
                            clauses(Constants.IMPORT_PACKAGE), clauses(Constants.DYNAMICIMPORT_PACKAGE))
                    .map(name -> name.replace('.', '/'))
                    .toList();
            Optional<String> lacking = named.stream()
                    .filter(name -> !name.startsWith("java/") && !isIn(present, folder(name)))
                    .filter(name -> imports.stream()
                            .noneMatch(one -> one.endsWith("*")
                                    ? name.startsWith(one.replace("*", ""))
                                    : folder(name).equals(one)))
                    .findFirst();
            if (lacking.isPresent()) {
                throw new IOException("lacks %s of its Bundle-ClassPath, and nothing else gives it the class %s"
                        .formatted(String.join(", ", absent), lacking.get().replace('/', '.')));
            }
        }
    }

    /** A folder on the class path, such as {@code WEB-INF/classes}, stands before its classes' names. */
    private static boolean isIn(Set<String> folders, String wanted) {
        return folders.contains(wanted) || folders.stream().anyMatch(folder -> folder.endsWith("/" + wanted));
    }

    /** Returns the activator, the components, and all that the jar's own loadable classes name. */
    private Set<String> named() throws IOException {
        Set<String> named = new TreeSet<>();
        StringBuilder declarations = new StringBuilder("\"" + Jars.header(headers, Constants.BUNDLE_ACTIVATOR) + "\"");
        for (JarEntry entry : Collections.list(jar.entries())) {
            if (entry.getName().endsWith(".xml")
                    && (entry.getName().startsWith("OSGI-INF/")
                            || Jars.header(headers, "Service-Component").contains(entry.getName()))) {
                try (InputStream in = jar.getInputStream(entry)) {
                    declarations.append(new String(in.readNBytes(MOST_READ), UTF_8).replace('\'', '"'));
                }
            }
        }
        for (ClassFile one : own) {
            if (!one.isTooNew()) {
                named.addAll(ClassFile.references(jar.getInputStream(jar.getEntry(one.name() + ".class"))));
            } else if (declarations.indexOf("\"" + one.name().replace('/', '.') + "\"") >= 0) {
                named.add(one.name());
            }
        }
        return named;
    }

    private List<ClassFile> classes(JarEntry embedded) throws IOException {
        List<ClassFile> classes = new ArrayList<>();
        long room = Jars.MAX_UNPACKED;
        try (ZipInputStream in = new ZipInputStream(jar.getInputStream(embedded))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                ClassFile.of(entry.getName(), in.readNBytes(8)).ifPresent(classes::add);
                room -= in.skip(room);
                if (room == 0) {
                    throw new IOException("unpacks to more than 2 GB");
                }
            }
        } catch (ZipException | EOFException | IllegalArgumentException unreadable) {
            // The class loader reads a jar by its directory, and may do better.
        }
        return classes;
    }

    private static boolean isAllTooNew(List<ClassFile> classes) {
        return !classes.isEmpty() && classes.stream().allMatch(ClassFile::isTooNew);
    }

    /** Returns the names in a header, without their attributes. */
    private Stream<String> clauses(String header) {
        return Stream.of(Jars.header(headers, header)
                        .replaceAll("=\\s*\"[^\"]*\"", "=")
                        .replace("\"", "")
                        .split("[,;]", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty() && !name.contains("="));
    }

    private static String folder(String className) {
        return className.substring(0, Math.max(0, className.lastIndexOf('/')));
    }

    private static IOException needsLaterJava(ClassFile example, String place) {
        int running = Runtime.version().feature();
        return new IOException(
                "needs Java %s for %s.class%s, and the server runs on Java %s; compile it with --release %s"
                        .formatted(example.java(), example.name(), place, running, running));
    }
}
