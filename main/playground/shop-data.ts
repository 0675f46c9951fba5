// This file generates the documents of the `shop` database.
import { Decimal128, Double, ObjectId, type Document } from 'mongodb';
import type { SeededRandom } from './random';

export const ORDER_COUNT = 50_000;
const CUSTOMER_COUNT = 2_000;
const FIRST_ORDER_MS = Date.UTC(2025, 0, 1);
const DAY_MS = 86_400_000;

const givenNames =
  'Ada Ben Chloé Diego Elif Farid Greta Hiro Inès Jonas Kavya Liam Mei Noor Oskar Priya Rosa Sven Tomás Yara'.split(
    ' ',
  );
const places = [
  ['US', 'Portland', 'Austin', 'Chicago'],
  ['DE', 'Berlin', 'München', 'Köln'],
  ['GB', 'London', 'Leeds', 'Bristol'],
  ['FR', 'Paris', 'Lyon', 'Nantes'],
  ['JP', 'Tokyo', 'Osaka', 'Sapporo'],
  ['BR', 'São Paulo', 'Recife', 'Curitiba'],
  ['IN', 'Pune', 'Mumbai', 'Chennai'],
  ['CA', 'Toronto', 'Montréal', 'Halifax'],
  ['ES', 'Madrid', 'Sevilla', 'Bilbao'],
  ['NL', 'Utrecht', 'Delft', 'Leiden'],
  ['SE', 'Malmö', 'Uppsala', 'Lund'],
  ['AU', 'Perth', 'Sydney', 'Hobart'],
] as const;
const goods = {
  navigation: ['compass', 'chart case', 'divider', 'barometer'],
  optics: ['telescope', 'binoculars', 'magnifier', 'lantern'],
  clothing: ['jacket', 'cap', 'gloves', 'boots'],
  galley: ['kettle', 'mug', 'flask', 'skillet'],
  rigging: ['shackle', 'block', 'cleat', 'rope'],
};
const ranges = [
  'Harbour',
  'Offshore',
  'Classic',
  'Compact',
  'Polar',
  'Regatta',
  'Coastal',
  'Voyager',
  'Tidal',
  'Trade wind',
];
const statuses = ['delivered', 'delivered', 'paid', 'shipped', 'pending', 'cancelled', 'refunded'];

export interface Customer extends Document {
  _id: ObjectId;
  name: string;
  address: { city: string; country: string };
}

export interface Product extends Document {
  _id: ObjectId;
  sku: string;
  price: Decimal128;
}

function idAt(ms: number, series: number, index: number): ObjectId {
  const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
  return new ObjectId(`${hex(Math.floor(ms / 1000), 8)}5e87a4${hex(series, 4)}${hex(index, 6)}`);
}

function money(cents: number): Decimal128 {
  return Decimal128.fromString((cents / 100).toFixed(2));
}

export function generateCustomers(random: SeededRandom): Customer[] {
  return Array.from({ length: CUSTOMER_COUNT }, (_, index) => {
    const [country, ...cities] = random.pick(places, 1.6);
    const joined = FIRST_ORDER_MS - (CUSTOMER_COUNT - index) * 0.3 * DAY_MS;
    return {
      _id: idAt(joined, 1, index),
      name: `${random.pick(givenNames)} ${String.fromCharCode(random.between(65, 90))}.`,
      email: `customer${index + 1}@example.com`,
      tier: random.pick(['standard', 'silver', 'gold'], 2),
      address: { city: random.pick(cities), country, postcode: String(random.between(1000, 99999)).padStart(5, '0') },
      newsletter: random.chance(0.4),
      joinedAt: new Date(joined),
      ...(random.chance(0.3) && { interests: [...new Set([1, 2].map(() => random.pick(Object.keys(goods))))] }),
    };
  });
}

export function generateProducts(random: SeededRandom): Product[] {
  const kinds = Object.entries(goods).flatMap(([category, names]) => names.map((name) => ({ category, name })));
  return ranges
    .flatMap((range) => kinds.map(({ category, name }) => ({ category, name: `${range} ${name}` })))
    .map(({ category, name }, index) => ({
      _id: idAt(FIRST_ORDER_MS - 700 * DAY_MS, 2, index),
      sku: `${category.slice(0, 3).toUpperCase()}-${String(index + 1).padStart(4, '0')}`,
      name,
      category,
      price: money(random.between(4, 120) * 100 + 90),
      stock: random.between(0, 400),
      rating: new Double(random.between(28, 50) / 10),
      tags: ['new', 'sale', 'bestseller'].filter(() => random.chance(0.25)),
    }));
}

export function generateOrder(
  random: SeededRandom,
  index: number,
  customers: Customer[],
  products: Product[],
): Document {
  const placed = FIRST_ORDER_MS + index * 900_000 + random.between(0, 899) * 1000;
  const customer = random.pick(customers, 1.3);
  const items = Array.from({ length: random.pick([1, 2, 3, 4], 1.8) }, () => {
    const { _id, sku, price } = random.pick(products, 1.4);
    return { productId: _id, sku, quantity: random.pick([1, 2, 3, 5], 2.5), price };
  });
  const status = random.pick(statuses, 1.4);
  return {
    _id: idAt(placed, 3, index),
    number: 100_001 + index,
    status,
    customer: { name: customer.name, country: customer.address.country },
    total: money(
      items.reduce((sum, { price, quantity }) => sum + Math.round(Number(price.toString()) * 100) * quantity, 0),
    ),
    placedAt: new Date(placed),
    items,
    customerId: customer._id,
    channel: random.pick(['web', 'app', 'phone'], 1.8),
    ...(/shipped|delivered/.test(status) && { shippedAt: new Date(placed + random.between(4, 96) * 3_600_000) }),
    ...(random.chance(0.12) && { coupon: random.pick(['WELCOME10', 'SPRING', 'CREW20']) }),
  };
}
