/* How far a collation is known to order texts by their bytes, so that comparing can be spared. */
#ifndef PCON_BYTE_ORDER_H
#define PCON_BYTE_ORDER_H

typedef enum ByteOrder {
    NOT_IN_BYTE_ORDER,
    ASCII_IN_BYTE_ORDER,
    ALL_IN_BYTE_ORDER
} ByteOrder;

ByteOrder byte_order_of(Oid collation);

#endif
