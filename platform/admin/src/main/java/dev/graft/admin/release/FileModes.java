package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipException;

/** The Unix modes in a zip's central directory, which {@code java.util.zip} neither writes nor shows. */
final class FileModes {
    private static final int END = 0x06054b50;
    private static final int END_LENGTH = 22;
    private static final int END_COUNT = 10;
    private static final int END_SIZE = 12;
    private static final int END_START = 16;

    private static final int HEADER = 0x02014b50;
    private static final int HEADER_LENGTH = 46;
    private static final int SYSTEM = 5;
    private static final int NAME_LENGTH = 28;
    private static final int EXTRA_LENGTH = 30;
    private static final int COMMENT_LENGTH = 32;
    private static final int MODE = 40;

    private static final int LONGEST_COMMENT = 0xffff;
    private static final int LARGEST_DIRECTORY = 16 << 20;
    private static final byte UNIX = 3;
    private static final int TYPE = 0170000;
    private static final int FILE = 0100000;
    private static final int FOLDER = 0040000;

    private FileModes() {}

    private record Directory(long start, ByteBuffer bytes, List<Integer> headers) {
        String name(int header) {
            return UTF_8.decode(bytes.slice(header + HEADER_LENGTH, number(bytes, header + NAME_LENGTH)))
                    .toString();
        }
    }

    /** Gives the named entries and the folders the permissions 755, and all others 644. */
    static void set(Path zip, Set<String> executable) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(zip.toFile(), "rw")) {
            Directory directory = read(file);
            for (int header : directory.headers()) {
                String name = directory.name(header);
                int mode = name.endsWith("/") ? FOLDER | 0755 : FILE | (executable.contains(name) ? 0755 : 0644);
                directory.bytes().put(header + SYSTEM, UNIX).putShort(header + MODE, (short) mode);
            }
            file.seek(directory.start());
            file.write(directory.bytes().array());
        }
    }

    /** Refuses a zip that has too many entries, or one that is neither a file nor a folder. */
    static void requirePlain(Path zip) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(zip.toFile(), "r")) {
            Directory directory = read(file);
            for (int header : directory.headers()) {
                int type = number(directory.bytes(), header + MODE) & TYPE;
                if (type != 0 && type != FILE && type != FOLDER) {
                    throw new ZipException(Json.write(directory.name(header)) + " is a link or another special file");
                }
            }
        }
    }

    private static Directory read(RandomAccessFile file) throws IOException {
        int length = (int) Math.min(file.length(), END_LENGTH + LONGEST_COMMENT);
        ByteBuffer tail = read(file, file.length() - length, length);
        int end = length - END_LENGTH;
        while (end >= 0 && tail.getInt(end) != END) {
            end--;
        }
        if (end < 0) {
            throw new ZipException("it is incomplete, or no zip");
        }
        ReleaseZip.requireCount(number(tail, end + END_COUNT));
        int size = tail.getInt(end + END_SIZE);
        long start = Integer.toUnsignedLong(tail.getInt(end + END_START));
        if (size < 0 || size > LARGEST_DIRECTORY || start + size > file.length()) {
            throw damaged();
        }
        ByteBuffer bytes = read(file, start, size);
        List<Integer> headers = new ArrayList<>();
        int at = 0;
        while (at + HEADER_LENGTH <= size && bytes.getInt(at) == HEADER) {
            headers.add(at);
            at += HEADER_LENGTH
                    + number(bytes, at + NAME_LENGTH)
                    + number(bytes, at + EXTRA_LENGTH)
                    + number(bytes, at + COMMENT_LENGTH);
        }
        if (at != size || headers.size() != number(tail, end + END_COUNT)) {
            throw damaged();
        }
        return new Directory(start, bytes, headers);
    }

    private static ByteBuffer read(RandomAccessFile file, long start, int length) throws IOException {
        byte[] bytes = new byte[length];
        file.seek(start);
        file.readFully(bytes);
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static int number(ByteBuffer bytes, int at) {
        return Short.toUnsignedInt(bytes.getShort(at));
    }

    private static ZipException damaged() {
        return new ZipException("its list of entries is damaged");
    }
}
