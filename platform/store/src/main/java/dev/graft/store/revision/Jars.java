package dev.graft.store.revision;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;

/** Verifies a jar whole before the framework sees it, and says which plugin it is. */
public final class Jars {
    /** The manifest header that says how a plugin is swapped. */
    public static final String SWAP = "Graft-Swap";

    /** The manifest header of a plugin whose code comes with Graft. */
    public static final String PART = "Graft-Part";

    /** How the packages of Log4j 2 begin. */
    public static final String LOG4J = "org.apache.logging.log4j";

    /** The entry by which a jar offers Log4j 2 a back end. */
    public static final String LOG4J_PROVIDER = "META-INF/services/" + LOG4J + ".spi.Provider";

    /** The most that a jar may hold, packed. */
    public static final long MAX_BYTES = 512L << 20;

    static final long MAX_UNPACKED = 2L << 30;

    private static final Pattern NAME = Pattern.compile("[\\w-]+(\\.[\\w-]+)*");

    private static final Pattern IMPORTS_API = Pattern.compile("(^|[,;\\s])dev\\.graft\\.api($|[,;\\s])");

    private Jars() {}

    /**
     * Reads a jar whose content has the given hash.
     *
     * @throws IOException with the words that follow the file's name
     */
    public static Plugin inspect(Path file, String sha) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            if (jar.stream().mapToDouble(JarEntry::getSize).sum() > MAX_UNPACKED) {
                throw new IOException("unpacks to more than 2 GB");
            }
            List<ClassFile> classes = new ArrayList<>();
            for (JarEntry entry : Collections.list(jar.entries())) {
                ClassFile.of(entry.getName(), verify(jar, entry)).ifPresent(classes::add);
            }
            Attributes headers = headers(file);
            new ClassPathCheck(jar, headers, classes).run();
            return isBundle(headers) ? plugin(jar, headers, sha) : PlainJars.library(jar, headers, sha);
        } catch (ZipException e) {
            try (InputStream in = Files.newInputStream(file)) {
                boolean begun = Arrays.equals(in.readNBytes(2), new byte[] {'P', 'K'});
                throw new IOException(
                        begun ? "is an incomplete or damaged jar (" + e.getMessage() + ")" : "is not a jar", e);
            }
        }
    }

    /** A file on its way in that is over {@link #MAX_BYTES}. */
    public static final class TooLarge extends IOException {
        TooLarge() {
            super("it is larger than the limit of " + (MAX_BYTES >> 20) + " MB");
        }
    }

    /**
     * Writes what comes over the network to a file, and stops as soon as it is known to be too large.
     *
     * @param announced the length, or -1 if the sender does not say
     */
    public static void receive(InputStream in, long announced, Path file, LongConsumer progress) throws IOException {
        long done = 0;
        byte[] buffer = new byte[1 << 16];
        try (OutputStream out = Files.newOutputStream(file)) {
            for (int count = 0; count >= 0; count = in.read(buffer)) {
                done += count;
                if (Math.max(done, announced) > MAX_BYTES) {
                    Files.delete(file);
                    throw new TooLarge();
                }
                out.write(buffer, 0, count);
                progress.accept(done);
            }
        }
    }

    /** Returns the main attributes of a jar's manifest. */
    public static Attributes headers(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            Manifest manifest = jar.getManifest();
            return manifest == null ? new Attributes() : manifest.getMainAttributes();
        }
    }

    public static boolean isBundle(Attributes headers) {
        return !header(headers, Constants.BUNDLE_SYMBOLICNAME).isEmpty();
    }

    /** Tells whether a bundle imports Graft's API. A header that it lacks is empty. */
    public static boolean usesApi(UnaryOperator<String> header) {
        return IMPORTS_API.matcher(header.apply(Constants.IMPORT_PACKAGE)).find();
    }

    /** Tells whether a jar is there for others to use. Many such have an activator too, as JDBC drivers do. */
    public static boolean lends(Plugin plugin, UnaryOperator<String> header) {
        return plugin.library() || (!header.apply(Constants.EXPORT_PACKAGE).isEmpty() && !usesApi(header));
    }

    /** Returns what gives a header by its name. */
    public static UnaryOperator<String> reader(Attributes headers) {
        return name -> header(headers, name);
    }

    /** Tells whether a plugin with this name and {@link #PART} header is the one that turns the fleet on. */
    public static boolean isFleet(String name, String part) {
        return name.equals(FleetShare.PLUGIN) && part.equals(name);
    }

    /** Returns the name that a header begins with, before any parameters. */
    public static String name(Attributes headers, String header) {
        return header(headers, header).split(";", 2)[0].strip();
    }

    /** Reads an entry to its end, and returns its first bytes. */
    private static byte[] verify(JarFile jar, JarEntry entry) throws IOException {
        byte[] head;
        try (CheckedInputStream in = new CheckedInputStream(jar.getInputStream(entry), new CRC32())) {
            head = in.readNBytes(8);
            long size = head.length + in.skip(Math.max(0, entry.getSize() - head.length));
            if (size != entry.getSize() || in.read() >= 0 || in.getChecksum().getValue() != entry.getCrc()) {
                throw new ZipException("its checksum is wrong");
            }
        } catch (IOException e) {
            throw new IOException(
                    "is damaged: the entry " + entry.getName() + " cannot be read (" + e.getMessage() + ")", e);
        }
        return head;
    }

    private static Plugin plugin(JarFile jar, Attributes headers, String sha) throws IOException {
        String name = name(headers, Constants.BUNDLE_SYMBOLICNAME);
        if (!NAME.matcher(name).matches() || name.equals("graft")) {
            throw new IOException("cannot have the Bundle-SymbolicName \"" + name + "\"");
        }
        if (!Set.of("", "overlap", "restart").contains(header(headers, SWAP))) {
            throw new IOException("has \"" + SWAP + ": " + header(headers, SWAP) + "\"; it must be overlap or restart");
        }
        boolean library = (header(headers, Constants.BUNDLE_ACTIVATOR) + header(headers, "Service-Component")).isEmpty()
                && !isFleet(name, header(headers, PART))
                && !Extenders.run(jar, headers);
        try {
            return new Plugin(name, Version.parseVersion(header(headers, Constants.BUNDLE_VERSION)), sha, library);
        } catch (IllegalArgumentException e) {
            throw new IOException("has a Bundle-Version that is not of the form 1.2.3 or 1.2.3.qualifier", e);
        }
    }

    public static String header(Attributes headers, String name) {
        return requireNonNullElse(headers.getValue(name), "").strip();
    }
}
