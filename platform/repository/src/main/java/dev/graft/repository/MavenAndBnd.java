package dev.graft.repository;

import aQute.bnd.header.Parameters;
import aQute.bnd.osgi.Analyzer;
import aQute.bnd.osgi.Jar;
import dev.graft.runtime.MavenTools;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import org.eclipse.aether.artifact.Artifact;

/** The toolbox. */
public final class MavenAndBnd implements MavenTools {
    @Override
    public List<Artifact> resolve(String coordinates, boolean withDependencies, Progress progress) throws IOException {
        return Maven.resolve(coordinates, withDependencies, progress);
    }

    @Override
    public List<String> omittedDependencies(String coordinates) throws IOException {
        return Maven.omittedDependencies(coordinates);
    }

    @Override
    public void wrap(Path file, String name, String version, Map<String, String> instructions, OutputStream out)
            throws IOException {
        try (Analyzer bnd = new Analyzer()) {
            rewrite(file, out, jar -> {
                bnd.setJar(jar);
                bnd.setBundleSymbolicName(name);
                bnd.setBundleVersion(version);
                bnd.setExportPackage(
                        "!META-INF.*,!OSGI-OPT.*,!BOOT-INF.*,!WEB-INF.*,*;version=" + version + ";-noimport:=true");
                bnd.setImportPackage("*;resolution:=optional");
                for (String instruction :
                        List.of(Analyzer.NOIMPORTJAVA, Analyzer.NOEXTRAHEADERS, Analyzer.NOEE, Analyzer.NOUSES)) {
                    bnd.setProperty(instruction, "true");
                }
                instructions.forEach(bnd::setProperty);
                Manifest manifest = bnd.calcManifest();
                if (instructions.isEmpty() && bnd.getReferred().containsFQN("dev.graft.api")) {
                    throw new IOException(
                            "it uses Graft's API but has no OSGi headers, so it would offer nothing; build it with bnd, as graft new does");
                }
                return manifest;
            });
        }
    }

    @Override
    public void loosen(Path file, Set<String> packages, Set<String> namespaces, OutputStream out) throws IOException {
        rewrite(file, out, jar -> {
            Manifest manifest = jar.getManifest();
            loosen(manifest.getMainAttributes(), Analyzer.IMPORT_PACKAGE, packages);
            loosen(manifest.getMainAttributes(), Analyzer.REQUIRE_CAPABILITY, namespaces);
            return manifest;
        });
    }

    private static void loosen(Attributes headers, String header, Set<String> names) {
        Parameters clauses = new Parameters(headers.getValue(header), null, true);
        clauses.forEach((name, attributes) -> {
            if (names.contains(Analyzer.removeDuplicateMarker(name))) {
                // On a class path any version would do.
                attributes.remove(Analyzer.VERSION_ATTRIBUTE);
                attributes.put(Analyzer.RESOLUTION_DIRECTIVE, "optional");
            }
        });
        if (!clauses.isEmpty()) {
            headers.putValue(header, clauses.toString());
        }
    }

    private interface ManifestMaker {
        Manifest of(Jar jar) throws Exception;
    }

    /** The same input gives the same bytes, so installing it again changes nothing. */
    private static void rewrite(Path file, OutputStream out, ManifestMaker maker) throws IOException {
        try (Jar jar = new Jar("jar", file.toFile())) {
            // The new manifest would not match them.
            List.copyOf(jar.getResources().keySet()).stream()
                    .filter(path -> path.matches("META-INF/[^/]+\\.(?i:SF|RSA|DSA|EC)"))
                    .forEach(jar::remove);
            jar.setManifest(maker.of(jar));
            jar.setReproducible("true");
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
