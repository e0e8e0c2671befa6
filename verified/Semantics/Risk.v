(** Bounds on the probability that a run goes on for ever, and how those of the arguments combine. *)
From Surely Require Import Prelude Semantics.Lasting.

Definition product {A} (F : A -> Q) := fix go (l : list A) : Q :=
  match l with [] => 1 | a :: l' => F a * go l' end.

Lemma product_range {A} (F : A -> Q) l :
  (forall a, In a l -> 0 <= F a <= 1) -> 0 <= product F l <= 1.
Proof.
  induction l as [|a l IH]; simpl; intros H; [lra |].
  assert (0 <= F a <= 1) by auto. assert (0 <= product F l <= 1) by auto. nra.
Qed.

Lemma product_middle {A} (F : A -> Q) ls a rs :
  product F (ls ++ a :: rs) == F a * product F (ls ++ rs).
Proof. induction ls as [|b ls IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma product_map {A B} (F : B -> Q) (g : A -> B) l :
  product F (map g l) = product (fun a => F (g a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma common_horizon {A} (P : nat -> A -> Prop) l :
  (forall j k a, In a l -> (j <= k)%nat -> P j a -> P k a) ->
    (forall a, In a l -> exists k, P k a) ->
  exists k, forall a, In a l -> P k a.
Proof.
  induction l as [|a l IH]; intros Hmono Hall; [now exists O |].
  destruct (Hall a (in_eq _ _)) as [j Hj]. destruct IH as [k Hk]; eauto using in_cons.
  exists (j + k)%nat. intros b Hb. pose proof (fun j k => Hmono j k b Hb) as Hlater.
  destruct Hb as [<- | Hb]; [apply (Hlater j) | apply (Hlater k)]; auto; lia.
Qed.

Section Risk.
Variable R : system.
Hypothesis Hwf : wf_system R.

(** Runs from [t] go on for ever with probability at most [q]. *)
Definition risk (t : term) (q : Q) : Prop := forall eps, 0 < eps -> exists k, lasts R k t <= q + eps.
Definition risk_after (d : dist) (q : Q) : Prop :=
  forall eps, 0 < eps -> exists k, expect d (lasts R k) <= q + eps.
Definition ends (t : term) : Prop := risk t 0.

Lemma risk_weaken t a b : risk t a -> a <= b -> risk t b.
Proof using. intros H Hle eps [k Hk]%H. exists k. lra. Qed.

Lemma risk_limit t q : (forall eps, 0 < eps -> risk t (q + eps)) -> risk t q.
Proof using.
  intros H eps Heps. destruct (H (eps * (1 # 2))) with (eps := eps * (1 # 2)) as [k Hk]; try lra.
  exists k. lra.
Qed.

Lemma risk_one t q : 1 <= q -> risk t q.
Proof using. intros Hq eps Heps. exists O. simpl. lra. Qed.

Lemma risk_after_map g d F q : is_dist d -> (forall p b, In (p, b) d -> risk (g b) (F b)) ->
  expect d F <= q -> risk_after (map_dist g d) q.
Proof using Hwf.
  intros Hd Hbranches Hq eps Heps.
  destruct (common_horizon (fun k b => lasts R k (g (snd b)) <= F (snd b) + eps) d) as [k Hk].
  - intros j k b _ Hle. now apply Qle_trans, lasts_antitone.
  - intros [p b] Hb. exact (Hbranches p b Hb eps Heps).
  - exists k. rewrite expect_map. apply Qle_trans with (expect d (fun b => F b + eps)).
    + apply expect_le; [assumption |]. intros p b. apply (Hk (p, b)).
    + rewrite expect_plus, expect_const by assumption. lra.
Qed.

Lemma risk_by_moves t q : 0 <= q -> (forall i d, move R t i d -> risk_after d q) -> risk t q.
Proof using Hwf.
  intros Hq Hmoves eps Heps.
  destruct (common_horizon (fun k m => expect (snd m) (lasts R k) <= q + eps) (moves R t)) as [k Hk].
  - intros j k [i d] Hm%moves_move Hle. apply Qle_trans, expect_le; [eauto using move_dist |].
    intros. now apply lasts_antitone.
  - intros [i d] Hm%moves_move. exact (Hmoves i d Hm eps Heps).
  - exists (S k). apply maximum_le; [lra | assumption].
Qed.

Lemma ends_normal t : is_normal R t = true -> ends t.
Proof using. intros H%(lasts_normal R 0) eps Heps. exists 1%nat. lra. Qed.

Lemma ends_subterm u t : In u (subterms t) -> ends t -> ends u.
Proof using Hwf.
  intros Hu H eps [k Hk]%H. exists k. revert Hk. now apply Qle_trans, lasts_subterm.
Qed.

Lemma ends_move t i d p u : ends t -> move R t i d -> In (p, u) d -> ends u.
Proof using Hwf.
  intros H Hm Hu eps Heps. pose proof (move_dist R Hwf _ _ _ Hm) as Hd.
  pose proof (proj1 Hd p u Hu) as Hp. destruct (H (p * eps)) as [k Hk]; [nra |]. exists k.
  pose proof (branch_le_expect d (lasts R k) p u Hd (fun _ v _ => lasts_nonneg R k v) Hu).
  pose proof (lasts_move R Hwf k _ _ _ Hm).
  pose proof (lasts_antitone R Hwf k (S k) t (Nat.le_succ_diag_r k)). apply (Qmult_le_l _ _ p Hp).
  lra.
Qed.

Lemma ends_ends_from t : ends t -> ends_from R t.
Proof using Hwf.
  intros H eps [k Hk]%H. exists k. intros n. pose proof (chance_le_lasts R Hwf n k t). lra.
Qed.

Lemma stops_range k t : 0 <= 1 - lasts R k t <= 1.
Proof using Hwf. pose proof (lasts_nonneg R k t). pose proof (lasts_le_one R Hwf k t). lra. Qed.

(** * A run lasts if one in an argument does *)

Lemma lasts_either f ls rs q j : forall k t, (j <= k)%nat -> q <= 1 ->
  (forall u, q <= lasts R k (Fun f (ls ++ u :: rs))) ->
  q + (1 - q) * lasts R j t <= lasts R j (Fun f (ls ++ t :: rs)).
Proof using Hwf.
  induction j as [|j IH]; intros k t Hle Hq Hrest; [simpl; lra |].
  cbn [lasts]. destruct (maximum_attained (fun m => expect (snd m) (lasts R j)) (moves R t))
    as [-> | ([i d] & Hm%moves_move & ->)].
  - pose proof (lasts_antitone R Hwf _ _ (Fun f (ls ++ t :: rs)) Hle) as H.
    specialize (Hrest t). cbn [lasts] in H. lra.
  - eapply Qle_trans; [| apply (lasts_move R Hwf j _ i), move_below, Hm].
    apply (move_dist R Hwf) in Hm. cbn [snd]. rewrite expect_map, <- expect_affine by assumption.
    apply expect_le; [assumption |]. intros p u _. apply (IH k); auto; lia.
Qed.

Lemma lasts_arguments f k ts : forall ls,
  1 - product (fun t => 1 - lasts R k t) ts <= lasts R k (Fun f (ls ++ ts)).
Proof using Hwf.
  induction ts as [|t ts IH]; intros ls; cbn [product].
  { pose proof (lasts_nonneg R k (Fun f (ls ++ []))). lra. }
  pose proof (product_range _ ts (fun t _ => stops_range k t)) as Hrange.
  eapply Qle_trans;
    [| apply lasts_either with (k := k) (q := 1 - product (fun t => 1 - lasts R k t) ts)];
    [lra | reflexivity | lra |].
  intros u. specialize (IH (ls ++ [u])). now rewrite <- app_assoc in IH.
Qed.

(** * A run that goes on for ever does so in an argument, or after a step at the root *)
Section Root.
Variables (f : nat) (P : list term -> Prop) (q : Q).
Hypothesis Hq : 0 <= q.
Hypothesis Hclosed : forall ls t rs i d p u,
  P (ls ++ t :: rs) -> move R t i d -> In (p, u) d -> P (ls ++ u :: rs).
Hypothesis Hroot : forall ts i r s, P ts -> nth_error (rules R) i = Some r ->
  Fun f ts = subst s (lhs r) -> risk_after (map_dist (subst s) (branches r)) q.

(** Each argument has a number of steps, and this is a probability that none uses them up. *)
Let in_time : list (nat * term) -> Q := product (fun a => 1 - lasts R (fst a) (snd a)).

Lemma risk_with_budgets budgets :
  P (map snd budgets) -> risk (Fun f (map snd budgets)) (q + 1 - in_time budgets).
Proof using All.
  assert (Hrange : forall l, 0 <= in_time l <= 1)
    by (intros; apply product_range; auto using stops_range).
  remember (list_sum (map fst budgets)) as n eqn:Hn. revert budgets Hn.
  induction n as [n IH] using lt_wf_ind. intros budgets -> HP. pose proof (Hrange budgets).
  apply risk_by_moves; [lra |]. intros i d Hm.
  inversion Hm as [i' r s t Hr E _ | g ls t rs i' d' Hinner [Eg E]]; subst; clear Hm.
  { intros eps [k Hk]%(Hroot _ i r s HP Hr E). exists k. lra. }
  symmetry in E. apply map_eq_app in E as (front & rest & -> & <- & E).
  apply map_eq_cons in E as ([k t'] & back & -> & <- & <-). cbn [snd] in *.
  pose proof (move_dist R Hwf _ _ _ Hinner) as Hd. pose proof (Hrange (front ++ back)).
  assert (Hsplit : forall k u, in_time (front ++ (k, u) :: back) ==
                               (1 - lasts R k u) * in_time (front ++ back))
    by (intros j u; exact (product_middle _ front (j, u) back)).
  apply risk_after_map with (fun u => q + 1 - in_time (front ++ back) +
                                      in_time (front ++ back) * lasts R (pred k) u);
    [assumption | |].
  - intros p u Hu. destruct k as [|k]; [apply risk_one; simpl; lra |].
    apply risk_weaken with (q + 1 - in_time (front ++ (k, u) :: back));
      [| rewrite Hsplit; simpl; lra].
    specialize (IH (list_sum (map fst (front ++ (k, u) :: back)))) with (2 := eq_refl).
    rewrite !map_app, !list_sum_app in *. apply IH; [simpl; lia | eapply Hclosed; eassumption].
  - rewrite expect_affine, Hsplit by assumption.
    assert (expect d' (lasts R (pred k)) <= lasts R k t'); [| nra].
    destruct k as [|k]; [apply expect_at_most; easy | exact (lasts_move R Hwf k _ _ _ Hinner)].
Qed.

Lemma budgets_exist {A} (g : A -> term) (y : A -> Q) l :
  (forall a, In a l -> 0 <= y a <= 1 /\ risk (g a) (y a)) -> forall eps, 0 < eps ->
  exists budgets, map snd budgets = map g l /\ product (fun a => 1 - y a) l <= in_time budgets + eps.
Proof using Hwf.
  clear Hq Hclosed Hroot.
  induction l as [|a l IH]; intros H eps Heps; [exists []; split; [easy | simpl; lra] |].
  destruct IH with (eps := eps * (1 # 2)) as (budgets & E & Hrest); [auto using in_cons | lra |].
  destruct (H a (in_eq _ _)) as [Hy Hrisk]. destruct (Hrisk (eps * (1 # 2))) as [k Hk]; [lra |].
  exists ((k, g a) :: budgets). split; [simpl; now rewrite E |].
  assert (Hrange : 0 <= in_time budgets <= 1) by (apply product_range; auto using stops_range).
  change ((1 - y a) * product (fun a => 1 - y a) l <= (1 - lasts R k (g a)) * in_time budgets + eps).
  apply Qle_trans with ((1 - y a) * (in_time budgets + eps * (1 # 2)));
    [clear - Hy Hrest | clear Hrest]; nra.
Qed.

Lemma risk_of_parts {A} (g : A -> term) (y : A -> Q) l : P (map g l) ->
  (forall a, In a l -> 0 <= y a <= 1 /\ risk (g a) (y a)) ->
  risk (Fun f (map g l)) (q + 1 - product (fun a => 1 - y a) l).
Proof using All.
  intros HP Hparts. apply risk_limit. intros eps (budgets & E & Hle)%(budgets_exist g y l Hparts).
  rewrite <- E in *. eapply risk_weaken; [now apply risk_with_budgets | lra].
Qed.

Lemma risk_at_root ts : P ts -> (forall t, In t ts -> ends t) -> risk (Fun f ts) q.
Proof using All.
  intros HP Hends. rewrite <- (map_id ts) in HP |- *.
  eapply risk_weaken; [apply risk_of_parts with (y := fun _ => 0); [assumption |] |].
  - intros t Ht. split; [lra | now apply Hends].
  - clear. induction ts; simpl; lra.
Qed.
End Root.
End Risk.
