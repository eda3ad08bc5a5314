package dev.graft.repository;

import static java.util.Objects.requireNonNullElse;

import aQute.bnd.header.OSGiHeader;
import aQute.bnd.osgi.Analyzer;
import aQute.bnd.osgi.Jar;
import dev.graft.runtime.MavenTools;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** The toolbox. */
public final class MavenAndBnd implements MavenTools {
    @Override
    public List<Path> resolve(String coordinates, boolean withDependencies, Progress progress) throws IOException {
        return Maven.resolve(coordinates, withDependencies, progress);
    }

    @Override
    public Map<String, String> exports(Path file, String version) throws IOException {
        Map<String, String> exports = new TreeMap<>();
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            Attributes headers =
                    requireNonNullElse(jar.getManifest(), new Manifest()).getMainAttributes();
            if (headers.getValue(Analyzer.BUNDLE_SYMBOLICNAME) != null) {
                OSGiHeader.parseHeader(headers.getValue(Analyzer.EXPORT_PACKAGE))
                        .forEach((name, attributes) -> exports.put(
                                Analyzer.removeDuplicateMarker(name), attributes.getOrDefault("version", "0")));
            } else {
                jar.stream()
                        .map(JarEntry::getName)
                        .filter(name -> name.endsWith(".class") && name.contains("/") && !name.startsWith("META-INF/"))
                        .forEach(name -> exports.put(
                                name.substring(0, name.lastIndexOf('/')).replace('/', '.'), version));
            }
        }
        return exports;
    }

    @Override
    public void wrap(Path file, String name, String version, OutputStream out) throws IOException {
        try (Analyzer bnd = new Analyzer();
                Jar jar = new Jar(name, file.toFile())) {
            // The new manifest would not match them. The jar as it came is what the trust store judges.
            List.copyOf(jar.getResources().keySet()).stream()
                    .filter(path -> path.matches("META-INF/[^/]+\\.(?i:SF|RSA|DSA|EC)"))
                    .forEach(jar::remove);
            bnd.setJar(jar);
            bnd.setBundleSymbolicName(name);
            bnd.setBundleVersion(version);
            bnd.setExportPackage("!META-INF.*,!OSGI-OPT.*,*;version=" + version + ";-noimport:=true");
            bnd.setImportPackage("*;resolution:=optional");
            for (String instruction :
                    List.of(Analyzer.NOIMPORTJAVA, Analyzer.NOEXTRAHEADERS, Analyzer.NOEE, Analyzer.NOUSES)) {
                bnd.setProperty(instruction, "true");
            }
            jar.setManifest(bnd.calcManifest());
            if (bnd.getReferred().containsFQN("dev.graft.api")) {
                throw new IOException(
                        "it uses Graft's API but has no OSGi headers, so it would offer nothing; build it with bnd, as graft new does");
            }
            // bnd may close what it writes to, and the caller has yet to sync it.
            OutputStream open = new BufferedOutputStream(out) {
                @Override
                public void close() throws IOException {
                    flush();
                }
            };
            jar.write(open);
            open.flush();
        } catch (IOException e) {
            throw e;
        } catch (Exception e) {
            throw new IOException("bnd cannot make a bundle of it: " + e, e);
        }
    }
}
