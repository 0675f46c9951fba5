import { MongoClient, type Db } from 'mongodb';
import { driverDocument } from '../core/operations/driver-values';
import { SeededRandom } from './random';
import { generateCustomers, generateOrder, generateProducts, ORDER_COUNT } from './shop-data';
import { typeExamples } from './type-examples';

// A batch is small enough that generating it does not hold up the window's requests.
const BATCH = 1_000;

async function insertDocuments(shop: Db): Promise<void> {
  const random = new SeededRandom(1757);
  const customers = generateCustomers(random);
  const products = generateProducts(random);
  await shop.collection('customers').insertMany(customers);
  await shop.collection('products').insertMany(products);
  for (let first = 0; first < ORDER_COUNT; first += BATCH) {
    const orders = Array.from({ length: BATCH }, (_, index) =>
      generateOrder(random, first + index, customers, products),
    );
    await shop.collection('orders').insertMany(orders, { writeConcern: { w: 1 } });
  }
  await shop.collection('bsonTypes').insertMany(typeExamples().map(driverDocument), { forceServerObjectId: true });
}

async function createIndexes(shop: Db): Promise<void> {
  await Promise.all([
    shop.collection('customers').createIndex({ email: 1 }, { unique: true }),
    shop.collection('products').createIndex({ sku: 1 }, { unique: true }),
    shop
      .collection('orders')
      .createIndexes([
        { key: { number: 1 }, unique: true },
        { key: { status: 1, placedAt: -1 } },
        { key: { customerId: 1 } },
      ]),
  ]);
}

/**
 * Starts from nothing, so that a run interrupted halfway leaves no half-filled shop. `prepare` is given the empty
 * database before it is filled.
 */
export async function seedShop(uri: string, prepare?: (shop: Db) => Promise<void>): Promise<void> {
  const client = new MongoClient(uri);
  try {
    const shop = client.db('shop');
    await shop.dropDatabase();
    await prepare?.(shop);
    await insertDocuments(shop);
    await createIndexes(shop);
    await shop.createCollection('revenueByCountry', {
      viewOn: 'orders',
      pipeline: [
        { $match: { status: { $in: ['paid', 'shipped', 'delivered'] } } },
        { $group: { _id: '$customer.country', orders: { $sum: 1 }, revenue: { $sum: '$total' } } },
        { $sort: { revenue: -1 } },
      ],
    });
  } finally {
    await client.close();
  }
}
