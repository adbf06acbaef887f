"""The cases that the benchmark runs by default, with the values that their publishers give."""

from typing import NamedTuple


class Case(NamedTuple):
    """`number` is a problem's position in a file of knapsacks, or the size of an entropy sample."""

    family: str
    file: str
    number: int | None
    best_known: float
    published_bound: float | None = None

    @property
    def name(self) -> str:
        return self.file.partition(".")[0] + ("" if self.number is None else f"/{self.number}")


# Optima from OR-Library (Beasley 1985): the least total distance.
_MEDIANS = {5: 1355, 9: 2734, 14: 2968, 15: 1729, 18: 4809, 20: 1789, 22: 8579, 25: 1828, 28: 4498, 33: 4700}
# The best profits of Chu and Beasley (1998) for the problems 0, 10 and 20 of a file. A few were improved since.
_KNAPSACKS = {
    1: (24381, 42757, 59822),
    2: (59312, 109109, 149659),
    5: (59187, 110863, 151790),
    7: (21946, 40767, 57494),
}
# The least cost of a cover (Balas and Ho 1980, Beasley 1987).
_COVERS = {"42": 512, "44": 494, "46": 560, "52": 302, "61": 138, "a1": 253, "a3": 232, "b2": 76, "c1": 227, "d1": 60}
# By order and sample size: the heuristic's value and the least bound of Chen, Fampa and Lee.
_ENTROPIES = {
    (63, 15): (-28.857, -28.4721),
    (63, 31): (-65.7714, -65.3318),
    (63, 47): (-107.6165, -107.3377),
    (90, 20): (111.352, 112.1183),
    (90, 40): (209.9579, 210.9175),
    (90, 60): (302.9747, 303.7566),
    (124, 50): (148.6613, 152.8584),
    (124, 70): (172.243, 175.9227),
}

CASES = (
    *(Case("p-median", f"pmed{name}.txt", None, best) for name, best in _MEDIANS.items()),
    *(Case("knapsacks", f"mknapcb{name}.txt", 10 * i, best[i]) for name, best in _KNAPSACKS.items() for i in range(3)),
    *(Case("cover", f"scp{name}.txt", None, best) for name, best in _COVERS.items()),
    *(Case("entropy", f"data{order}.mat", size, *values) for (order, size), values in _ENTROPIES.items()),
)

# A text file is pinned by its numbers, joined by single spaces, because copies differ in their line ends.
SHA256 = {
    "data124.mat": "e57f05237bf2ee888ddd608ee59aee3e12baff40d297b535d12299d3d1985212",
    "data63.mat": "8aaa2df358208228741704ac198e6bca40f9a582605c3ad763465406ac2b5bfa",
    "data90.mat": "a49a3ab56cc8651293482c77a397e412e0dc314af3cc768d6df682565f0d3502",
    "mknapcb1.txt": "5346b9f2a17bf4aaa48135a09d1bd726e321265256f3947e6a0c724e166adb57",
    "mknapcb2.txt": "db76f8bce091b683425a5b8a711549a68358e2d50bc91a716328c49bd36083b2",
    "mknapcb5.txt": "625d2e80d1a27f30a753d76246f3ea1f43702fd7ea35a5fed7cec650e29f77f8",
    "mknapcb7.txt": "abaf262c98069b01a28c49718a4b0ea462b55e11b71ae3b2a6a611bf971bee51",
    "pmed14.txt": "03bbb8bae262e75ac61bb4307255499e4143712f88b31cba0c49ac86e61afdba",
    "pmed15.txt": "d70fd09c9069fb21465af63e8644fa39eba17597cdfbe7c138ad22689f24c8ff",
    "pmed18.txt": "669c210054471637d8ffee82b925c10031f956e72fe71dac97c2fb40569210f8",
    "pmed20.txt": "9c4a1e1adaf7753eefb2ecfec04a039b288d6c71176c72ce7a382199ddc59112",
    "pmed22.txt": "20e1b785d7b97593b25ebb60e8d69e08895e176f875e9686585efa9cf6396a35",
    "pmed25.txt": "44acca8940abe6726c09f959330b53c41a601fc160813def83bd905a5d43ddb2",
    "pmed28.txt": "b18984691491065eb69e8429f782bf402452f0e4942772127463dbc7ab9a0cc4",
    "pmed33.txt": "9c3f833ee619c76ad82dea200719e56aaba262d802e6aedc6795a026e172fa21",
    "pmed5.txt": "aa31817d02a76318104369de60bf2331c87eaf0d15594f7ddb96707ce816b736",
    "pmed9.txt": "684c68fd73bc5e1344e7fb952ee2cccbbd44e63f32942304ffd1f5cbf9fc39e0",
    "scp42.txt": "905d9cf460885adb2042bf6f88be61e9341cae9f7ea558d1c62ea317df28660c",
    "scp44.txt": "f38ff7e93648d093d3687da8142d473b5535e0d84c3026cf2e5991f74e32470b",
    "scp46.txt": "bbe1d2d09568ee40f52fe616935a5f59cbef4ff813f42039545b5fbd831b3b0f",
    "scp52.txt": "1a77c6459fc5e626ad480bb9b2a9a022321299743f4056ab748c7805a041e640",
    "scp61.txt": "55734c66b79b0e9f2094971f92711004a03aaa0f860ab10659d18eea9c08c63c",
    "scpa1.txt": "ba49056e02427f7ab60e4698ed1e2ea8f26f260177ecc6a11050848becf17839",
    "scpa3.txt": "94c1795fb3d74cecda7ea7397a877b4633c31d7f1e20788c52ab72026f3724d6",
    "scpb2.txt": "dc71b2c82874c875ccf010857563fa76998c7a09fc5b9ee836d9edb810ee50c3",
    "scpc1.txt": "e6bc8e458604fe88c59f1794d4a0633b34512b20a599cb5fcca7d1402ede274b",
    "scpd1.txt": "626e48b9e42f425d220f7332c88e75c617e3deb80c9c17a6ed34d7507f5899e9",
}
