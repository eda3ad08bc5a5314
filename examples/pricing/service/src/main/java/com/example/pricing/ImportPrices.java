package com.example.pricing;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.osgi.service.component.annotations.Component;

@Component
@Name("import-prices")
@Help("Adds or replaces prices. Each batch is stored whole, so an import that has stopped can be run again.")
public final class ImportPrices implements Command<ImportPrices.Options> {
    private static final Pattern LINE = Pattern.compile("([^,]{1,64}),(\\d{1,10}(?:\\.\\d\\d?)?)");
    private static final String MERGE = """
            merge into prices using (values (cast(? as varchar), cast(? as numeric(12, 2)))) as given (sku, price)
            on prices.sku = given.sku
            when matched then update set price = given.price
            when not matched then insert values (given.sku, given.price)""";

    public record Options(
            @Positional @Help("Lines such as A1,12.50") Path file,
            @Default("1000") @Range(min = 1) int batch,
            @Default("hikari") DataSource database) {}

    @Override
    public void run(Options options, Call call) throws IOException, SQLException {
        if (!Files.isReadable(options.file())) {
            throw new CommandException(options.file() + " cannot be read");
        }
        long size = Files.size(options.file());
        long read = 0;
        long lines = 0;
        Map<String, BigDecimal> batch = new TreeMap<>();
        try (BufferedReader in = Files.newBufferedReader(options.file())) {
            for (String line = in.readLine(); line != null && !call.cancelled(); line = in.readLine()) {
                lines++;
                read += line.length() + 1;
                Matcher fields = LINE.matcher(line);
                if (!fields.matches()) {
                    throw new CommandException("line " + lines + " must be an SKU and a price, such as A1,12.50");
                }
                batch.put(fields.group(1), new BigDecimal(fields.group(2)));
                if (batch.size() >= options.batch()) {
                    // Moving on to the newest pool lets Graft close the old one, whose password may be gone.
                    options = call.latest(options);
                    store(options.database(), batch);
                    batch.clear();
                    call.progress(read, size);
                }
            }
        }
        store(call.latest(options).database(), batch);
        call.out().println(lines + " prices imported");
    }

    private static void store(DataSource database, Map<String, BigDecimal> prices) throws SQLException {
        try (Connection connection = database.getConnection();
                PreparedStatement merge = connection.prepareStatement(MERGE)) {
            connection.setAutoCommit(false);
            for (Map.Entry<String, BigDecimal> price : prices.entrySet()) {
                merge.setString(1, price.getKey());
                merge.setBigDecimal(2, price.getValue());
                merge.addBatch();
            }
            merge.executeBatch();
            connection.commit();
        }
    }
}
