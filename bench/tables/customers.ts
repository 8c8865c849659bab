// Flat files of customers, in Latin script or in others.
import { amount, pick, type Table, twoDigits } from "./generator.ts";

export const LATIN = {
  first: ["Ada", "Ben", "Chloé", "Dmitri", "Eva", "Farid", "Grace", "Hana", "Ivan", "José", "Kim", "Lena"],
  last: ["Stone", "Ruiz", "Müller", "O'Neil", "Novak", "Tanaka", "Berg", "Rossi", "Dubois", "Khan"],
  companies: ["Acme Ltd", "Hill & Sons", "Northwind", "Globex, Inc.", "Initech", "Café Nord", "Umbra AB", "Vega SA"],
  cities: ["Leeds", "Zürich", "Lyon", "Porto", "Oslo", "Kraków", "Turin", "Ghent", "Cork", "Graz"],
  notes: ["", "", "", "", "", "paid", "paid", "call first", 'the 12" one', "fragile, keep dry", "gate 2\nring twice"],
};

export const NON_LATIN: typeof LATIN = {
  first: ["Анна", "Дмитрий", "さくら", "太郎", "Ελένη", "محمد", "민준", "प्रिया"],
  last: ["Иванова", "田中", "王", "Παππάς", "حداد", "김", "शर्मा"],
  companies: ["ООО Ромашка", "山田商事", "北方贸易", "Άλφα & Υιοί", "한빛, 주식회사"],
  cities: ["Київ", "東京", "上海", "Αθήνα", "القاهرة", "서울", "मुंबई"],
  notes: ["", "", "", "оплачено", "支払い済み", '12" 型号', "易碎, 防潮", "门口\n按两次", "🎁"],
};

export function customers(words: typeof LATIN): Table {
  return {
    header: ["id", "first", "last", "email", "company", "city", "country", "joined", "qty", "amount", "note"],
    rows: (random) => (index) => [
      String(index + 1),
      pick(random, words.first),
      pick(random, words.last),
      `customer${random(1_000_000)}@mail.example.com`,
      pick(random, words.companies),
      pick(random, words.cities),
      pick(random, ["GB", "CH", "FR", "PT", "NO", "PL", "IT", "BE"]),
      `${2010 + random(16)}-${twoDigits(1 + random(12))}-${twoDigits(1 + random(28))}`,
      String(1 + random(50)),
      amount(random, 10_000),
      pick(random, words.notes),
    ],
  };
}
