/* An independent Modbus peer: unit 1, whose holding registers are the words of a file.
 * Usage: server tcp PORT FILE, or server rtu DEVICE FILE. */
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int count, char **arguments) {
    if (count != 4) return 2;
    int tcp = strcmp(arguments[1], "tcp") == 0, listener = -1;
    modbus_t *line = tcp ? modbus_new_tcp("127.0.0.1", atoi(arguments[2]))
                         : modbus_new_rtu(arguments[2], 19200, 'N', 8, 1);
    modbus_mapping_t *map = modbus_mapping_new(0, 0, 1000, 0);
    modbus_set_slave(line, 1);
    if (tcp ? (listener = modbus_tcp_listen(line, 1)) < 0 : modbus_connect(line) < 0) return 1;
    puts("ready");
    fflush(stdout);
    for (;;) {
        uint8_t request[MODBUS_MAX_ADU_LENGTH];
        int length;
        if (tcp) modbus_tcp_accept(line, &listener);
        while ((length = modbus_receive(line, request)) >= 0) {
            FILE *file = fopen(arguments[3], "rb");
            fread(map->tab_registers, 2, 1000, file);
            fclose(file);
            if (length > 0) modbus_reply(line, request, length, map);
        }
        if (tcp) modbus_close(line);
    }
}
