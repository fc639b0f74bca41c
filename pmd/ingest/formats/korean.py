"""Telling Korean code page 949 from Chinese GBK.

Every everyday Korean syllable has the bytes of an everyday Chinese character. The other way
round, only about one in six Chinese characters has the bytes of a syllable that is in use.
"""

import re

_ENOUGH = 5  # Distinct letters.
_IN_USE = frozenset(
    "가각간갈감갑값강갖같개객갭거건걸검것게겔겨격견결겸경계고곡곤골곰곱공과곽관광괴교구국군굴"
    "굽궁권궤귀규균그극근글금급기긴길김깃까깔깡깨껍께꼬꽃꾸꿀끄끈끝끼나낙난날남납낭낮내냉너"
    "넌널넓넛네넥넬넷녀년념녕노녹논놀농높뇌누눈뉴느는늘능늬니닉닌닐님닛닝다닥단달닭담답당대"
    "댐더덕던덜덤덮데덱덴델도독돈돌동돼되된됨두둑둘둥뒤뒷듀듈드득든들등디딩따딸땅때땜떡또뚜"
    "뚝뜨띠라락란람랍랑래랙랜램랩랫략량러럭런럴럼럽레렉렌렐렛려력련렬렴령례로록론롤롬롯롱뢰"
    "료룡루룸룹류륙륜률륨르른를름릉리릭린릴림립릿링마막만많말맛망맞매맥맨머먹먼멀멈메멘멜며"
    "면멸명모목몰몸못몽묘무묶문물뮬므미믹민밀밍및밑바박밖반받발밤밥방배백밴밸버번벌범법베벡"
    "벤벨벳벽변별병보복본볼봄봇봉부북분불붓붕붙뷰브블비빅빈빌빔빗빙빛빠빨빵뼈뿌뿔사삭산살삼"
    "삽상새색샌샘생샤샵샷섀서석선설섬섭성세섹센셀셈셋셔션셜셰소속손솔솜송쇄쇠쇼숍수숙순술숫"
    "숭쉬쉘슈스슨슬습승시식신실심십싱싸쌀쌍써쓰씨씰아악안알암압앙앞애액앤앨앰앱앵야약얀얇양"
    "어억언얼엄업없엇었에엑엔엘엠여역연열염엽영옆예옐오옥온올옵옷옹와완왕왜외왼요욕용우욱운"
    "울움웅워원월웨웰웹위윈윗윙유육윤율융으은을음읍응의이익인일임입잇있잉잎자작잔잘잠잡장재"
    "잭쟁저적전절점접정제젝젠젤젯져조족존졸좀종좋좌죄주죽준줄중쥐즈즉즌즐즘즙증지직진질짐집"
    "징짜짝짧째쪽찌차착찬찰참창채책챔처척천철첨첩첫청체쳐초촉촌총최추축춘출춤충취츠측층치칙"
    "친칠침칩칫칭카칸칼캐캔캘캠캡캣커컨컬컴컵컷케켄켈켐켓코콕콘콜콤콩쾌쿠쿨쿼퀴퀵큐크큰클키"
    "킨킬킷킹타탁탄탈탐탑탕태택탠탭탱터턴털텀테텍텐텔템토톤톨톰톱통퇴투툴튜튬트특튼틀티틱틴"
    "틸팀팁팅파판팔팜팥패팩팬퍼펀펄펌페펙펜펠편평폐포폭폰폴폼표푸풀품풍퓨프픈플피픽핀필핏핑"
    "하학한할함합핫항해핵핸햄행향허헌험헤헥헬혁현혈협형혜호혹혼홀홈홍화확환활황회획횡효후훅"
    "훈휀휘휠휴흐흑흔흡흥희흰히힌힐힘"
)


def is_korean(text: str) -> bool:
    """`text` is read as code page 949."""
    letters = _letters(text)
    return len(letters) >= _ENOUGH and _reads_well(letters)


def may_be_korean(text: str) -> bool:
    """Chinese soon has a character that is no syllable at all, and it has no spaces."""
    letters = _letters(text)
    is_telling = len(letters) >= _ENOUGH or bool(re.search("[가-힣] [가-힣]", text))
    return _reads_well(letters) or (is_telling and _syllables(letters) == len(letters))


def _letters(text: str) -> set[str]:
    return {letter for letter in set(text) if letter.isalpha() and not letter.isascii()}


def _syllables(letters: set[str]) -> int:
    return sum("가" <= letter <= "힣" for letter in letters)


def _reads_well(letters: set[str]) -> bool:
    needed = 0.75 if len(letters) < 8 else 0.6  # Many syllables are Korean even if some are rare.
    is_usual = len(letters & _IN_USE) >= needed * len(letters) > 0
    return is_usual and _syllables(letters) >= 0.9 * len(letters)
